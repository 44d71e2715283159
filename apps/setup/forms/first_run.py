from django import forms

from apps.regions.models import Region
from apps.setup.forms.people import username_field
from apps.setup.forms.region import RegionForm
from apps.web.passwords import PasswordForm


class AdministratorForm(PasswordForm):
    username = username_field("Your username", "You will log in with it.")

    field_order = ["region", "name", "state", "timezone", "username"]


class NewRegionForm(AdministratorForm, RegionForm):
    pass


class KnownRegionForm(AdministratorForm):
    region = forms.ModelChoiceField(Region.objects.order_by("name"), empty_label=None)
