"""django-allauth speaks OpenID Connect and checks second factors. The pages are our own.

`AUTHENTICATION_BACKENDS` stays Django's default: each open session names that backend.
"""

# The OpenID Connect app is left out. It has no tables, and would import `requests` at start-up.
SIGN_IN_APPS = ["allauth.account", "allauth.mfa", "allauth.socialaccount"]
SIGN_IN_MIDDLEWARE = "allauth.account.middleware.AccountMiddleware"

ACCOUNT_USER_MODEL_EMAIL_FIELD = None
ACCOUNT_SIGNUP_FIELDS = ["username*"]
ACCOUNT_EMAIL_VERIFICATION = "none"

MFA_ADAPTER = "apps.accounts.passkeys.Adapter"
MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_TOTP_ISSUER = "Hospital Control"
MFA_TOTP_TOLERANCE = 1  # A phone's clock may be half a minute out.

SOCIALACCOUNT_ADAPTER = "apps.accounts.oidc.Adapter"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 5
