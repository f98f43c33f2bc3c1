import pytest

from ffwidgets.course.text_html import block_html, inline_html, plain_text


def test_words_stay_text():
    html = block_html("<i>V_oc</i> is **big**\nand `a_b**2 < c**2`\n\n```python\nx = 1 < 2\n```")
    assert html == (
        "<p>&lt;i&gt;V<sub>oc</sub>&lt;/i&gt; is <b>big</b> and "
        "<code>a_b&#42;&#42;2 &lt; c&#42;&#42;2</code></p>"
        '<pre tabindex="0">x = 1 &lt; 2</pre>'
    )


def test_latex_becomes_mathml_but_prices_and_code_do_not():
    assert "<mfrac><mrow><mi>a</mi></mrow><mrow><mn>2</mn></mrow></mfrac>" in inline_html(
        r"Find $\frac{a}{2}$."
    )
    assert '<math display="block">' in block_html("So\n\n$$x\n= 1$$")
    assert "<math" not in inline_html("It costs $5, or $10 with `$a$`. Pay $ 3 $.")
    assert plain_text("**Half** of $x$") == "Half of x"


@pytest.mark.parametrize(
    "latex", [r"\text{<img src=x>}", r"\href{javascript:1}{x}", r"\style{top:0}{x}", r"x^1^2 <img"]
)
def test_latex_brings_in_no_html(latex):
    html = inline_html(f"${latex}$")
    assert not any(markup in html for markup in ("<img", "href=", "style="))


def test_a_picture_is_embedded_or_its_absence_is_explained(folder):
    (folder / "a_b.svg").write_text("<svg/>")
    (folder / "notes.txt").write_text("private")
    assert inline_html('![a "cell"](a_b.svg)') == (
        '<img class="ffw-picture" alt="a &quot;cell&quot;" src="data:image/svg+xml;base64,PHN2Zy8+">'
    )
    assert "no such file" in inline_html("![x](gone.png)") and "must be a file" in inline_html(
        "![x](notes.txt)"
    )
