# Build from the top of the checkout: docker build -f docker/Dockerfile -t onomast .
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/onomast \
    && /opt/onomast/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home onomast \
    && install --directory --owner onomast --group onomast /store
COPY --from=build /opt/onomast /opt/onomast
ENV PATH=/opt/onomast/bin:$PATH ONOMAST_STORE=/store PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/onomast
VOLUME /store
EXPOSE 8000
# The port opens only once the indexes are ready, which takes a while for a large store.
HEALTHCHECK --interval=15s --timeout=10s --start-period=30m \
    CMD ["python", "-c", "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health', timeout=5)"]
ENTRYPOINT ["onomast"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
