# Onomast on Neo4j. Give ONOMAST_NEO4J_PASSWORD in the environment or in docker/.env; see docs/development.md.
services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    stop_grace_period: 2m
    environment:
      NEO4J_AUTH: "neo4j/${ONOMAST_NEO4J_PASSWORD:?choose a password of at least 8 characters, without a slash}"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_memory_heap_max__size: "${NEO4J_HEAP:-2g}"
      NEO4J_server_memory_pagecache_size: "${NEO4J_PAGE_CACHE:-1g}"
    volumes:
      - graph:/data
      - logs:/logs
    healthcheck:
      # The password goes by the environment, so that it shows in no list of processes.
      test: ["CMD-SHELL", "NEO4J_USERNAME=neo4j NEO4J_PASSWORD=\"$${NEO4J_AUTH#*/}\" cypher-shell 'RETURN 1'"]
      interval: 15s
      timeout: 20s
      retries: 5
      start_period: 2m

  onomast:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      ONOMAST_NEO4J_URI: bolt://neo4j:7687
      ONOMAST_NEO4J_USER: neo4j
      ONOMAST_BASE_URL: "${ONOMAST_BASE_URL:-}"
      ONOMAST_NEO4J_PASSWORD: "${ONOMAST_NEO4J_PASSWORD:?choose a password of at least 8 characters, without a slash}"
    ports:
      - "127.0.0.1:${ONOMAST_PORT:-8000}:8000"
    volumes:
      - store:/store
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health', timeout=5)
      interval: 15s
      timeout: 10s
      start_period: 30m

volumes:
  graph:
  logs:
  store:
