from django.apps import AppConfig


class RoadsConfig(AppConfig):
    name = "apps.roads"

    def ready(self) -> None:
        from apps.regions.places import gazetteers
        from apps.roads.queries.streets import find_streets

        gazetteers.append(find_streets)
