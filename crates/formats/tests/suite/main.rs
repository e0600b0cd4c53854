mod any_graph;
