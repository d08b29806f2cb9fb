"""Running a desk: the server, the demo, backups and health."""
