"""Sphinx's settings for the manual."""

from docutils import nodes
from latex2mathml.converter import convert

from fishsim import __version__

project, release = "fishsim", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
smartquotes = False  # or the two dashes of an option would become one
autodoc_member_order, autodoc_typehints = "bysource", "none"
html_theme, html_title, html_show_copyright = "furo", "fishsim", False
html_math_renderer = "mathml"


def _visit_math(translator, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    mathml = convert(node.astext(), display=display)
    translator.body.append(
        f'<div style="overflow-x: auto; padding: .5em 0">{mathml}</div>' if display == "block" else mathml
    )
    raise nodes.SkipNode


def setup(app):
    """Browsers typeset MathML themselves, so the site needs no network."""
    app.add_html_math_renderer("mathml", (_visit_math, None), (_visit_math, None))
