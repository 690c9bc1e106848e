FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    PIP_ROOT_USER_ACTION=ignore \
    ZANCUDO_HOME=/var/lib/zancudo

WORKDIR /usr/src/zancudo
COPY requirements.txt ./
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --uid 10001 --no-log-init --create-home --home-dir "$ZANCUDO_HOME" zancudo

USER 10001
WORKDIR /var/lib/zancudo
VOLUME /var/lib/zancudo
EXPOSE 8050
# The first start compiles the models. The check takes no proxy from the environment.
HEALTHCHECK --interval=30s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8050/healthz')"]
CMD ["zancudo", "serve", "--host", "0.0.0.0", "--port", "8050"]
