"""From a station's files to the tables and figures of a resource study."""
