"""Sending a form that corrects issued bills, as a user does: once to see the effect, and again to agree."""


def preview_of(response):
    """The preview that the response shows, if it is the page that asks."""
    is_asking = "core/mend.html" in [template.name for template in response.templates]
    return response.context["preview"] if is_asking else None


def post_agreeing(client, address, data, *, reason="Entered in error", follow=True):
    """Post a form, and agree to its preview if it has one."""
    response = client.post(address, data, follow=follow)
    if preview := preview_of(response):
        agreed = {"previewed": preview.fingerprint, "change_reason": data.get("reason") or reason}
        response = client.post(address, data | agreed, follow=follow)
    return response
