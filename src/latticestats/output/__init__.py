"""Tables, figures and pages, shared by the replication and by the analysis of a field."""
