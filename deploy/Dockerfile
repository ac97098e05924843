# From the project's root: docker build -f deploy/Dockerfile -t rotamend .
FROM python:3.12-slim
WORKDIR /src
COPY pyproject.toml README.md ./
COPY client client
COPY server server
COPY proto proto
RUN python -m venv /opt/rotamend && /opt/rotamend/bin/pip install --no-cache-dir .
RUN useradd --system --uid 10001 rotamend && install -d -o rotamend /var/cache/rotamend

# Kernels are compiled for the processor that runs them, so the cache is a volume, not a layer.
ENV ROTAMEND_CACHE_DIR=/var/cache/rotamend ROTAMEND_LISTEN=0.0.0.0:50051
VOLUME /var/cache/rotamend
USER 10001
EXPOSE 50051
# With another port or TLS, set ROTAMEND_SERVER and ROTAMEND_CA for this check.
HEALTHCHECK --start-period=120s CMD ["/opt/rotamend/bin/rotamend", "health"]
ENTRYPOINT ["/opt/rotamend/bin/rotamend"]
CMD ["serve"]
