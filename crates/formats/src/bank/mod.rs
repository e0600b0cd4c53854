//! Banks of dependency graphs: CoNLL-U, SDP and MRP.
