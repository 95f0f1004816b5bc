"""The entry point in a clone: `python app.py`, or `gunicorn app:server`."""

if __name__ == "__main__":
    from components.cli import main

    main()
else:
    from components.server.application import create_server

    server = create_server()
