mod smatch;
