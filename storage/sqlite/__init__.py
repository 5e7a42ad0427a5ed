"""Django's SQLite backend, for a site whose server and workers share a process."""
