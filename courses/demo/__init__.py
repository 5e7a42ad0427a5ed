"""The demo course. Its students are simulated; their work is marked like anybody's."""

PASSWORD = "convecta-demo"
ACCOUNTS = ("student", "staff", "instructor")
