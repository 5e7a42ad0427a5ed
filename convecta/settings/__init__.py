"""Django's settings, a module per subject. Operators set them through the environment."""

from convecta.settings.core import *  # noqa: F403
from convecta.settings.queue import *  # noqa: F403
from convecta.settings.security import *  # noqa: F403
from convecta.settings.signin import *  # noqa: F403
