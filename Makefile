SHELL := bash
.SHELLFLAGS := -o pipefail -c
PYTHON ?= python3
BIN := .venv/bin
PROTOS := $(wildcard proto/rotamend/v1/*.proto)
STUBS ?= client

.PHONY: demo serve gateway test sweeps compiled lint integration bench trust fit-fusion load stubs check-generated baseline lock

demo: .venv/has-plot .venv/has-logs
	$(BIN)/python examples/demo.py

serve: .venv/has-plot
	$(BIN)/rotamend serve

# For example: make gateway FLAGS="--port 8443 --tls cert.pem key.pem --origin http://localhost:3000"
gateway: .venv/has-gateway
	$(BIN)/python tools/gateway.py $(FLAGS)

test: compiled
	$(BIN)/pytest -q -n 2 -m "not integration and not sweep"

sweeps: compiled
	$(BIN)/pytest -q -n 2 -m sweep

# Once, for the many processes that the tests start.
compiled: .venv/has-test
	$(BIN)/python -m compileall -q client server
	$(BIN)/rotamend compile

# Needs C++, Go, Java and Node with their gRPC, Eigen, systemd, curl and a package index; .ci/run installs them.
integration: compiled .venv/has-integration .venv/has-lint .venv/spark
	$(BIN)/pytest -q -m integration

lint: .venv/has-lint .venv/has-plot check-generated
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/buf breaking --against proto/baseline.binpb

bench: .venv/has-bench
	$(BIN)/rotamend compile
	$(BIN)/python -m benchmarks.run

trust: .venv/has-test
	$(BIN)/python -m benchmarks.trust

# Searches for the filter's fitted constants, or only for those in NAMES.
fit-fusion: .venv/has-test
	$(BIN)/python -m benchmarks.fit_fusion $(NAMES)

load: .venv/has-bench .venv/has-integration
	$(BIN)/python -m benchmarks.load

# Stubs from this older generator import on every protobuf from 3.20 on.
PROTOC = PYTHONPATH=.venv/protoc $(BIN)/python -m grpc_tools.protoc -Iproto
FORMAT = $(BIN)/ruff format --stdin-filename client/generated.py

stubs: .venv/protoc .venv/has-lint
	$(PROTOC) --python_out=$(STUBS) --pyi_out=$(STUBS) $(PROTOS)
	$(PROTOC) --grpc_python_out=$(STUBS) proto/rotamend/v1/service.proto
	$(BIN)/buf build -o - | $(BIN)/python tools/api_reference.py > $(STUBS)/../docs/api.md
	$(BIN)/buf build -o - | $(BIN)/python tools/fields.py | $(FORMAT) > $(STUBS)/rotamend/_shared/fields.py
	$(BIN)/python tools/client_methods.py | $(FORMAT) > $(STUBS)/rotamend/_methods.py
	$(BIN)/buf build -o - | $(BIN)/python tools/gateway_schema.py > .venv/envoy.yaml
	mv .venv/envoy.yaml $(STUBS)/../deploy/envoy.yaml

check-generated:
	rm -rf build/generated && mkdir -p build/generated/client/rotamend/_shared build/generated/{docs,deploy}
	$(MAKE) stubs STUBS=build/generated/client
	diff -r -x __init__.py -x __pycache__ build/generated/client/rotamend/v1 client/rotamend/v1
	diff build/generated/client/rotamend/_shared/fields.py client/rotamend/_shared/fields.py
	diff build/generated/client/rotamend/_methods.py client/rotamend/_methods.py
	diff build/generated/docs/api.md docs/api.md
	diff -q build/generated/deploy/envoy.yaml deploy/envoy.yaml

# Records the public API, with which later changes must stay compatible.
baseline: .venv/has-lint .venv/has-test
	$(BIN)/buf build --exclude-source-info -o proto/baseline.binpb
	$(BIN)/python -m tests.test_public_api

# The versions that the image installs. FLAGS=--upgrade takes the newest ones.
lock: .venv/has-integration
	$(BIN)/uv pip compile pyproject.toml --extra logs --python-platform linux --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --quiet -o deploy/requirements.txt $(FLAGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Rotamend needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@

.venv/protoc: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-deps --target $@ grpcio-tools==1.62.3

# Only the example needs these, so they stay out of the package's extras.
.venv/spark: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --target $@ "pyspark>=4,<5" pyarrow
