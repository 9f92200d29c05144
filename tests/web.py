"""Reading the API's errors, and filling in the admin's forms."""


def faults(response, status=400):
    """The fields that an error names, with their messages."""
    assert response.status_code == status, response.content
    errors = response.json()["errors"]
    assert all(set(error) == {"field", "code", "message"} for error in errors)
    return {error["field"]: error["message"] for error in errors}


def submit(client, url, **changes):
    """Post a page's form as a browser would, with some of its fields changed or added."""
    context = client.get(url).context
    forms = [context["adminform"].form if "adminform" in context else context["form"]]
    for inline in context.get("inline_admin_formsets", []):
        forms += [inline.formset.management_form, *inline.formset.forms]
    data = {field.html_name: field.value() for form in forms for field in form} | changes
    sent = {name: value for name, value in data.items() if value is not None and value is not False}
    return client.post(url, sent)


def form_errors(response):
    assert response.status_code == 200
    return str(response.context["errors"])
