# From the project's root: docker build -f deploy/Dockerfile -t rotamend .
FROM python:3.11-slim
WORKDIR /src
COPY deploy/requirements.txt ./
RUN python -m venv /opt/rotamend && /opt/rotamend/bin/pip install --no-cache-dir --no-deps -r requirements.txt
COPY pyproject.toml README.md ./
COPY client client
COPY server server
COPY proto proto
# Without an index for them, a requirement that the lock lacks is an error.
RUN /opt/rotamend/bin/pip wheel --no-cache-dir --no-deps . && /opt/rotamend/bin/pip install --no-index --find-links . "rotamend[logs]"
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
