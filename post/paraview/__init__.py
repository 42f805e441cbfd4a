"""Files for ParaView: a wall along its path, and where the walls of a case fail."""
