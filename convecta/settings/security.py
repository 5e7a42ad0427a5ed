"""Hosts, cookies, content policy and limits on requests."""

from convecta import environment

SECRET_KEY = environment.secret_key()

_address = environment.site_address()
SITE_URL = f"{_address.scheme}://{_address.netloc}" if _address else ""
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *([str(_address.hostname)] if _address else [])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
CSRF_FAILURE_VIEW = "convecta.errors.stale_form"
PASSWORD_HASHERS = ["convecta.passwords.PasswordHasher"]

if SITE_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

DATA_UPLOAD_MAX_MEMORY_SIZE = 3 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 200
REQUESTS_PER_MINUTE = 1200
MAX_REQUEST_BYTES = 12 * 1024 * 1024
