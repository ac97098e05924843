# From the project's root: docker build -f deploy/Dockerfile -t rotamend .
FROM python:3.12-slim
WORKDIR /src
COPY pyproject.toml README.md ./
COPY client client
COPY server server
COPY proto proto
RUN python -m venv /opt/rotamend && /opt/rotamend/bin/pip install --no-cache-dir ".[logs]"
RUN useradd --system --uid 10001 rotamend

ENV ROTAMEND_CACHE_DIR=/opt/rotamend/kernels ROTAMEND_LISTEN=0.0.0.0:50051
# The machine that runs the image may be of another instruction-set level than this one.
RUN /opt/rotamend/bin/rotamend compile --all-levels
USER 10001
EXPOSE 50051
# With another port or TLS, set ROTAMEND_SERVER and ROTAMEND_CA for this check.
HEALTHCHECK --start-period=30s CMD ["/opt/rotamend/bin/rotamend", "health"]
ENTRYPOINT ["/opt/rotamend/bin/rotamend"]
CMD ["serve"]
