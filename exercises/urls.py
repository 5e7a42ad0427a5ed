"""The author's pages. Each view is given the course's bank, by a guard that admits only its instructors."""

from django.urls import path

from exercises.views import catalogue, editor, history, library, tables, transfer

app_name = "authoring"
urlpatterns = [
    path("", catalogue.exercise_list, name="list"),
    path("new/", catalogue.new, name="new"),
    path("library/", library.browse, name="library"),
    path("library/<slug:name>/", library.entry, name="library_entry"),
    path("import/", transfer.import_files, name="import"),
    path("export/", transfer.export_all, name="export_all"),
    path("tables/", tables.table_list, name="tables"),
    path("tables/<int:table_id>/", tables.table, name="table"),
    path("<int:exercise_id>/", editor.edit, name="edit"),
    path("<int:exercise_id>/manage/", catalogue.manage, name="manage"),
    path("<int:exercise_id>/export/", transfer.export_one, name="export"),
    path("<int:exercise_id>/versions/", history.versions, name="versions"),
]
