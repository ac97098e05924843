version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENTS
  # The three ways to calibrate share one result.
  ignore_only:
    RPC_REQUEST_RESPONSE_UNIQUE: [proto/rotamend/v1/service.proto]
    RPC_RESPONSE_STANDARD_NAME: [proto/rotamend/v1/service.proto]
breaking:
  use:
    - FILE
