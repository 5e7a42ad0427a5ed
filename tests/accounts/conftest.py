import pytest
from django.core.cache import cache

from accounts.identity import make_account
from tests.support.make import PASSWORD


@pytest.fixture
def nkem(db, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    cache.clear()
    user = make_account("nabara", email="nabara@example.edu", first_name="Nkem", last_name="Abara")
    user.set_password(PASSWORD)
    user.save()
    return user
