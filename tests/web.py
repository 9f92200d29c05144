"""Reading the API's errors, and filling in the admin's forms."""


def faults(response, status=400):
    """The fields that an error names, with their messages."""
    assert response.status_code == status, response.content
    errors = response.json()["errors"]
    assert all(set(error) == {"field", "code", "message"} for error in errors)
    return {error["field"]: error["message"] for error in errors}


def shown(client, url):
    """What a browser would send for a page's forms, if nothing were edited."""
    context = client.get(url).context
    if "cl" in context:
        forms, formsets = [], [context["cl"].formset]
    else:
        forms = [context["adminform"].form if "adminform" in context else context["form"]]
        formsets = [inline.formset for inline in context.get("inline_admin_formsets", [])]
    for formset in formsets:
        forms += [formset.management_form, *formset.forms]
    fields = [field for form in forms for field in form]
    hidden = {f.html_initial_name: f.value() for f in fields if f.field.show_hidden_initial}
    return {field.html_name: field.value() for field in fields} | hidden


def send(client, url, data):
    sent = {name: value for name, value in data.items() if value is not None and value is not False}
    return client.post(url, sent)


def submit(client, url, **changes):
    """Post a page's form as a browser would, with some of its fields changed or added."""
    return send(client, url, shown(client, url) | changes)


def form_errors(response):
    assert response.status_code == 200
    return str(response.context["errors"])
