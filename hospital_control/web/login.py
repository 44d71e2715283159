from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView


class LoginForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That name and password do not match. Your administrator can reset them."
    }


class Login(LoginView):
    form_class = LoginForm
    template_name = "web/login.html"
