from django.urls import include, path

from hospital_control.setup.views import entry, guide, hospitals, lists, people, readiness, region

app_name = "setup"
urlpatterns = [
    path("first-run/<str:token>/", entry.first_run, name="first-run"),
    path("password/<str:token>/", entry.password, name="password"),
    path("", guide.index, name="index"),
    path("first-drill/", guide.first_drill, name="first-drill"),
    path("history/", guide.history, name="history"),
    path("hospitals/", hospitals.own, name="hospitals"),
    path("hospitals/neighbors/", hospitals.nearby, name="neighbors"),
    path("hospitals/choose/", hospitals.choose, name="choose"),
    path("hospitals/add/", hospitals.add, name="add-hospital"),
    path("hospitals/edit/<path:hospital_id>/", hospitals.edit, name="hospital"),
    path("hospitals/release/<path:hospital_id>/", hospitals.release, name="release"),
    path("hospitals/import/", lists.upload, name="upload"),
    path("hospitals/import/<int:upload_id>/", lists.preview, name="preview"),
    path("hospitals/export.<str:ending>", lists.export, name="export"),
    path("plan/", region.plan, name="plan"),
    path("plan/use/", region.use_plan, name="use-plan"),
    path("plan/file/", region.plan_file, name="plan-file"),
    path("chain/", region.chain, name="chain"),
    path("chain/change/", region.change_chain, name="change-chain"),
    path("landmarks/", region.landmarks, name="landmarks"),
    path("landmarks/<int:landmark_id>/remove/", region.remove_landmark, name="remove-landmark"),
    path("region/", region.settings, name="region"),
    path("people/", people.people, name="people"),
    path("people/invite-all/", people.invite_every_hospital, name="invite-all"),
    path("people/<int:grant_id>/link/", people.new_link, name="new-link"),
    path("tokens/", people.tokens, name="tokens"),
    path("remove/<int:grant_id>/", people.remove, name="remove"),
    path("readiness/", readiness.readiness, name="readiness"),
    path("readiness/<int:test_id>/", readiness.readiness, name="past-test"),
    path("readiness/test/", readiness.test_communications, name="test"),
    path("department/", readiness.department, name="department"),
    path("paging/", include("hospital_control.setup.paging.urls")),
]
