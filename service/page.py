"""The web page at `/`: files only. It gets all of its data from the public API."""

from importlib.resources import files
from pathlib import Path

from flask import Blueprint, Response, send_file

from service.mounting import url_prefix

_STATIC = Path(__file__).with_name("static")
_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        # The hash is that of no text: plotly.js adds an empty style element, and then rules through the DOM.
        "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='",
        "img-src 'self'",
        "connect-src 'self'",
        "base-uri 'self'",
        "form-action 'none'",
        "frame-ancestors 'none'",
    ]
)

routes = Blueprint("page", __name__, static_folder=_STATIC, static_url_path="/static")


@routes.get("/")
def home() -> Response:
    if not (prefix := url_prefix()):
        return send_file(_STATIC / "index.html")
    # The page's links are relative, and would miss the prefix if its address lacks the last slash.
    page = (_STATIC / "index.html").read_text(encoding="utf-8")
    return Response(page.replace("<head>", f'<head><base href="{prefix}/">', 1), mimetype="text/html")


@routes.get("/charts/plotly.min.js")
def chart_library() -> Response:
    return send_file(str(files("plotly") / "package_data" / "plotly.min.js"))


@routes.get("/grid/tabulator_esm.min.js")
def grid_library() -> Response:
    return send_file(str(files("js_lib_tabulator") / "static/tabulator/js/tabulator_esm.min.js"))


@routes.get("/grid/tabulator.min.css")
def grid_styles() -> Response:
    return send_file(str(files("js_lib_tabulator") / "static/tabulator/css/tabulator.min.css"))


@routes.after_request
def guarded(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
