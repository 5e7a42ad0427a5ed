from django.contrib.auth.hashers import Argon2PasswordHasher


class PasswordHasher(Argon2PasswordHasher):
    """Argon2id at OWASP's cost. Django's own takes 100 MB a sign-in, and a class signs in at once."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
