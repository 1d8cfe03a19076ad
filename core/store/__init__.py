"""Tables and migrations. Nothing here is special to SQLite except the connection's settings."""
