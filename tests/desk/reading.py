"""Reading a parsed page as a person would."""


def text(page, element_id=None):
    element = page.get_element_by_id(element_id) if element_id else page.find(".//main")
    return " ".join(" ".join(element.xpath(".//text()[not(parent::script)]")).split())


def form_values(page, form_id="editor"):
    return dict(page.get_element_by_id(form_id).form_values())
