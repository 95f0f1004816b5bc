services:
  dashboard:
    build: .
    ports:
      - "${FLOQUET_PUBLISH:-127.0.0.1:8050}:8050"
    environment:
      FLOQUET_CACHE_URL: redis://cache:6379/0
      FLOQUET_URL_PREFIX: ${FLOQUET_URL_PREFIX:-}
      FLOQUET_WORKERS: ${FLOQUET_WORKERS:-}
      FLOQUET_DATA: ${FLOQUET_DATA:+/data}
    volumes:
      - ${FLOQUET_DATA:-no-data}:/data:ro  # the empty volume below, unless a folder is named
    tmpfs:
      - /tmp:size=1500m  # uploads, which thus never reach a disk
    networks: [default, private]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    logging: &bounded-logs
      driver: json-file
      options: { max-size: 10m, max-file: "3" }

  # Flask-Caching pickles its values, so only the dashboard may reach this: no ports, and a network of its own.
  cache:
    image: redis:7-alpine
    command: redis-server --maxmemory 256mb --maxmemory-policy allkeys-lru --save "" --protected-mode no
    networks: [private]
    mem_limit: 384m
    read_only: true
    restart: unless-stopped
    logging: *bounded-logs

volumes:
  no-data:

networks:
  private:
    internal: true
