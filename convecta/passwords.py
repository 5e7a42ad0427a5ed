from concurrent.futures import ThreadPoolExecutor

from django.contrib.auth.hashers import Argon2PasswordHasher

from convecta import cores

# Each thread that hashes keeps that memory for good, so one does it for all.
_hashing = ThreadPoolExecutor(1, "passwords", initializer=cores.use_any)


class PasswordHasher(Argon2PasswordHasher):
    """Argon2id at OWASP's cost. Django's own takes 100 MB a sign-in, and a class signs in at once."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1

    def encode(self, password: str, salt: str) -> str:
        return _hashing.submit(super().encode, password, salt).result()

    def verify(self, password: str, encoded: str) -> bool:
        return _hashing.submit(super().verify, password, encoded).result()
