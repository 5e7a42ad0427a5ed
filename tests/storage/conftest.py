import pytest

from grading.models import Pulse


@pytest.fixture
def site(site):
    """These tests write spare rows of Pulse, and other tests share the site."""
    yield site
    Pulse.objects.exclude(pk=1).delete()
