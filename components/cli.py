"""`floquet-dashboard`: the dashboard on this computer, served by waitress."""

import argparse
import errno
import gc
import os
import socket
import sys
import threading
import webbrowser


def main() -> None:
    parser = argparse.ArgumentParser(description="Floquet Majorana fermions in driven coupled quantum dots.")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="port to listen on (default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")
    parser.add_argument("--data", metavar="FOLDER", help="let every visitor open the measured files under this folder")
    options = parser.parse_args()
    if options.data:
        os.environ["FLOQUET_DATA"] = options.data
    listener = _listen(options.host, options.port)

    # These imports take a second, which --help and a port in use need not wait for.
    gc.disable()  # collections would add a sixth to it; the server turns them on again
    import waitress

    from .server.application import SettingError, create_server, url_prefix
    from .server.workload import SERVER_THREADS

    try:
        server = create_server()
    except SettingError as error:
        sys.exit(str(error))
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
    url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    url += url_prefix(os.environ.get("FLOQUET_URL_PREFIX", ""))
    running = waitress.create_server(
        server,
        sockets=[listener],
        threads=SERVER_THREADS,
        connection_limit=400,
        max_request_body_size=2**21,  # above every limit of the application, which explains its refusals
        clear_untrusted_proxy_headers=False,  # X-Forwarded-Proto only chooses the scheme of the link in an export
    )
    print(f"The dashboard is at {url} (Ctrl+C stops it).", flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()  # a text browser never returns
    running.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            sys.exit(f"Port {port} is in use. Stop the program that has it, or pass another with --port.")
        sys.exit(f"Cannot listen on {host}, port {port}: {error}.")
