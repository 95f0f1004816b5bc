# Any Debian-like base with Python 3.11 or later and its venv module will do.
ARG BASE=python:3.12-slim

# hadolint ignore=DL3006
FROM ${BASE} AS build
WORKDIR /source
COPY requirements.txt .
RUN python3 -m venv /opt/floquet && /opt/floquet/bin/pip install --no-cache-dir -r requirements.txt \
    && for package in scipy pandas numba matplotlib xarray; do \
       find /opt/floquet/lib/*/site-packages/"$package" -name tests -prune -exec rm -r {} +; done
COPY . .
# numba checks its cache against the time of each source file, and image layers round times to a second.
RUN /opt/floquet/bin/pip install --no-cache-dir --no-deps . \
    && find /opt/floquet/lib -path '*/floquet_core/*.py' -exec touch -d @1700000000 {} + \
    && NUMBA_CACHE_DIR=/opt/floquet/cache/numba MPLCONFIGDIR=/opt/floquet/cache/matplotlib /opt/floquet/bin/python -I \
       -c "import floquet_dashboard.drawing.print_figure, floquet_dashboard.server.startup as s; s.warm_up()" \
    && chmod -R a+rX /opt/floquet/cache

# hadolint ignore=DL3006
FROM ${BASE}
COPY --from=build /opt/floquet /opt/floquet
# numba and matplotlib use only a cache that they can write to, and /dev/shm is writable under a read-only root.
ENV PATH=/opt/floquet/bin:$PATH NUMBA_CACHE_DIR=/dev/shm/numba MPLCONFIGDIR=/dev/shm/matplotlib PYTHONUNBUFFERED=1
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=90s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["sh", "-c", "cp -r /opt/floquet/cache/* /dev/shm/; exec gunicorn -c python:floquet_dashboard.gunicorn_config -b 0.0.0.0:8050"]
