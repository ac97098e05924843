# Balances each call over the replicas that the name `rotamend` resolves to. Callers may speak
# gRPC, gRPC-Web or JSON. `make stubs` writes SCHEMA and proto_descriptor_bin from the protos.
admin:
  address:
    socket_address: {address: 127.0.0.1, port_value: 9901}

# New calls are shed before Envoy passes the 1 GiB that the gateway's manifest gives it.
overload_manager:
  refresh_interval: 0.05s
  resource_monitors:
    - name: envoy.resource_monitors.fixed_heap
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.fixed_heap.v3.FixedHeapConfig
        max_heap_size_bytes: 671088640
  actions:
    - name: envoy.overload_actions.shrink_heap
      triggers: [{name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.8}}]
    - name: envoy.overload_actions.stop_accepting_requests
      triggers: [{name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.9}}]

static_resources:
  listeners:
    - name: grpc
      address:
        socket_address: {address: 0.0.0.0, port_value: 8080}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: rotamend
                codec_type: AUTO
                request_headers_timeout: 10s
                # The window is also what Envoy buffers for each call, and is 16 MiB by default.
                http2_protocol_options: {initial_stream_window_size: 2097152}
                # A sensor's stream may be quiet for long.
                stream_idle_timeout: 0s
                local_reply_config:
                  mappers:
                    - filter:
                        extension_filter:
                          name: envoy.access_loggers.extension_filters.cel
                          typed_config:
                            "@type": type.googleapis.com/envoy.extensions.access_loggers.filters.cel.v3.ExpressionFilter
                            expression: response.code_details.contains('response_buffer_size_limit_reached')
                      status_code: 413
                      body:
                        inline_string: >-
                          {"code": 8, "message": "the reply is over the 16 MiB that the gateway turns into JSON; send smaller batches, or use gRPC",
                          "details": [{"@type": "type.googleapis.com/google.rpc.ErrorInfo", "reason": "limit_exceeded", "domain": "rotamend"}]}
                      body_format_override: &as_json
                        content_type: application/json
                        text_format_source: {inline_string: "%LOCAL_REPLY_BODY%"}
                    - filter:
                        status_code_filter:
                          comparison: {op: EQ, value: {default_value: 413}}
                      body:
                        inline_string: >-
                          {"code": 8, "message": "the request is over the 8 MiB of JSON that the gateway takes; send smaller batches, or use gRPC",
                          "details": [{"@type": "type.googleapis.com/google.rpc.ErrorInfo", "reason": "limit_exceeded", "domain": "rotamend"}]}
                      body_format_override: *as_json
                route_config:
                  virtual_hosts:
                    - name: rotamend
                      domains: ["*"]
                      # Only a request that fits here can be retried. The Python client's pieces do.
                      request_body_buffer_limit: 8388608
                      typed_per_filter_config:
                        envoy.filters.http.cors:
                          "@type": type.googleapis.com/envoy.extensions.filters.http.cors.v3.CorsPolicy
                          # To let a web page call, name its origin: [{exact: "https://app.example.com"}]
                          allow_origin_string_match: []
                          allow_methods: POST
                          allow_headers: authorization,content-type,grpc-timeout,x-grpc-web,x-user-agent,x-request-id,traceparent
                          expose_headers: grpc-status,grpc-message,grpc-status-details-bin,grpc-retry-pushback-ms,rotamend-error-bin
                          forward_not_matching_preflights: false
                      routes:
                        # The default timeout of 15 s would end streams. One that has reached a
                        # replica is not retried: the client resumes it from its last state.
                        - match:
                            safe_regex: {regex: "/.*(Stream|Watch|ServerReflectionInfo)"}
                          request_body_buffer_limit: 2097152
                          route:
                            cluster: rotamend
                            timeout: 0s
                            retry_policy:
                              retry_on: connect-failure,refused-stream
                              num_retries: 5
                              host_selection_retry_max_attempts: 50
                              retry_host_predicate:
                                - name: envoy.retry_host_predicates.previous_hosts
                                  typed_config:
                                    "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                        - match: {prefix: /}
                          route:
                            cluster: rotamend
                            timeout: 0s
                            max_stream_duration: {grpc_timeout_header_max: 0s}
                            retry_policy:
                              retry_on: connect-failure,refused-stream,reset,unavailable,cancelled
                              num_retries: 5
                              # A dead replica has no calls, so the balancer picks it again and again.
                              host_selection_retry_max_attempts: 50
                              retry_host_predicate:
                                - name: envoy.retry_host_predicates.previous_hosts
                                  typed_config:
                                    "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                http_filters:
                  - name: envoy.filters.http.cors
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.cors.v3.Cors
                  - name: envoy.filters.http.grpc_web
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_web.v3.GrpcWeb
                  # The transcoder drops an unknown field and a null in a list, and joins the lists of a
                  # field that is given twice. It has no setting against these, so they are refused here.
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code:
                        inline_string: |
                          local SCHEMA = [[
                            ProjectRequest matrices:Rotations method:ProjectMethod stretch output:Format on_invalid:OnInvalid
                            RepairRequest rotations:Rotations method:RepairMethod tolerance max_drift continuous counts state output:Format on_invalid:OnInvalid
                            InspectRequest matrices:Rotations tolerance on_invalid:OnInvalid
                            AlignRequest source target dimension counts model:AlignModel weights normalize inlier_threshold covariance sigma source_rotations:Rotations target_rotations:Rotations max_uncertainty output:Format on_invalid:OnInvalid
                            AverageRequest rotations:Rotations counts method:AverageMethod weights max_uncertainty output:Format on_invalid:OnInvalid
                            ConvertRequest rotations:Rotations inverse world_axes:AxesChange body_axes:AxesChange output:Format on_invalid:OnInvalid
                            ComposeRequest a:Rotations b:Rotations output:Format on_invalid:OnInvalid
                            ApplyRequest rotations:Rotations vectors on_invalid:OnInvalid
                            PowerRequest rotations:Rotations exponent output:Format on_invalid:OnInvalid
                            DistanceRequest a:Rotations b:Rotations on_invalid:OnInvalid
                            BetweenRequest u v dimension output:Format on_invalid:OnInvalid
                            DecomposeRequest matrices:Rotations method:DecomposeMethod on_invalid:OnInvalid
                            RandomRequest count dimension seed output:Format
                            InterpolateRequest times:Times rotations:Rotations at:Times method:InterpolateMethod outside:Outside max_gap positions derivatives output:Format on_invalid:OnInvalid
                            SlerpRequest start:Rotations end:Rotations fraction output:Format on_invalid:OnInvalid
                            IntegrateRequest times:Times samples kind:SampleKind frame:Frame initial:Rotations state bias max_gap state_wanted output:Format
                            FuseRequest times:Times gyro accel mag world:World motion:Motion smooth initial:Rotations state max_gap state_wanted output:Format on_invalid:OnInvalid
                            CalibrateRequest times_a:Times rotations_a:Rotations times_b:Times rotations_b:Rotations max_offset max_uncertainty model:CalibrationModel clock_drift output:Format
                            CalibratePairsRequest a:Rotations b:Rotations model:CalibrationModel max_uncertainty output:Format
                            CalibrateGyroRequest times:Times gyro times_b:Times rotations_b:Rotations max_offset max_uncertainty clock_drift output:Format
                            ReconcileRequest edges rotations:Rotations weights trusted inlier_threshold output:Format
                            RepairStreamRequest request:RepairRequest restart
                            IntegrateStreamRequest request:IntegrateRequest restart
                            FuseStreamRequest request:FuseRequest restart
                            Rotations format:Format values
                            ProjectMethod = PROJECT_METHOD_UNSPECIFIED PROJECT_METHOD_AUTO PROJECT_METHOD_SVD PROJECT_METHOD_POLAR PROJECT_METHOD_QUATERNION
                            Format kind:Kind dimension euler:EulerConvention
                            OnInvalid = ON_INVALID_UNSPECIFIED ON_INVALID_RAISE ON_INVALID_FLAG
                            RepairMethod = REPAIR_METHOD_UNSPECIFIED REPAIR_METHOD_CLOSEST REPAIR_METHOD_GRAM_SCHMIDT REPAIR_METHOD_BJORCK
                            AlignModel = ALIGN_MODEL_UNSPECIFIED ALIGN_MODEL_RIGID ALIGN_MODEL_SIMILARITY ALIGN_MODEL_ROTATION ALIGN_MODEL_YAW
                            AverageMethod = AVERAGE_METHOD_UNSPECIFIED AVERAGE_METHOD_CHORDAL AVERAGE_METHOD_GEODESIC AVERAGE_METHOD_MEDIAN
                            AxesChange source target
                            DecomposeMethod = DECOMPOSE_METHOD_UNSPECIFIED DECOMPOSE_METHOD_PLANES DECOMPOSE_METHOD_GIVENS DECOMPOSE_METHOD_LOG DECOMPOSE_METHOD_CAYLEY DECOMPOSE_METHOD_SHEARS
                            Times seconds nanoseconds
                            InterpolateMethod = INTERPOLATE_METHOD_UNSPECIFIED INTERPOLATE_METHOD_SLERP INTERPOLATE_METHOD_CUBIC INTERPOLATE_METHOD_SPLINE
                            Outside = OUTSIDE_UNSPECIFIED OUTSIDE_RAISE OUTSIDE_CLAMP OUTSIDE_EXTRAPOLATE
                            SampleKind = SAMPLE_KIND_UNSPECIFIED SAMPLE_KIND_RATE SAMPLE_KIND_INCREMENT
                            Frame = FRAME_UNSPECIFIED FRAME_BODY FRAME_WORLD
                            World = WORLD_UNSPECIFIED WORLD_ENU WORLD_NED
                            Motion = MOTION_UNSPECIFIED MOTION_FREE MOTION_VEHICLE
                            CalibrationModel = CALIBRATION_MODEL_UNSPECIFIED CALIBRATION_MODEL_ROTATION CALIBRATION_MODEL_RIGID CALIBRATION_MODEL_SIMILARITY
                            Kind = KIND_UNSPECIFIED KIND_MATRIX KIND_POSE_3X4 KIND_POSE_4X4 KIND_QUAT_XYZW KIND_QUAT_WXYZ KIND_ROTVEC KIND_AXIS_ANGLE KIND_GIBBS KIND_ANGLE KIND_EULER KIND_LOG KIND_CAYLEY
                            EulerConvention axes intrinsic degrees
                          ]]
                          local REFUSAL = [[{"code": 3, "message": "%s: %s", "details": [
                            {"@type": "type.googleapis.com/google.rpc.ErrorInfo", "reason": "%s", "domain": "rotamend", "metadata": {"field": "%s"}},
                            {"@type": "type.googleapis.com/google.rpc.BadRequest", "field_violations": [{"field": "%s", "description": "%s"}] }] }]]

                          -- For each message, its fields in both spellings. For each enum, its values in one text.
                          local fields, choices = {}, {}
                          for kind, words in SCHEMA:gmatch("(%w+) ([^\n]*)") do
                            choices[kind] = words:match("^=(.*)")
                            fields[kind] = {}
                            for name, holds in words:gmatch("([%w_]+):?(%w*)") do
                              fields[kind][name] = {name = name, holds = holds}
                              fields[kind][(name:gsub("_(%w)", string.upper))] = fields[kind][name]
                            end
                          end

                          local function closing_quote(text, at)
                            repeat
                              at = text:find('["\\]', at + (text:sub(at, at) == "\\" and 2 or 1))
                            until not at or text:sub(at, at) == '"'
                            return at
                          end

                          -- Each of these two gives a reason, a field and a cause, or nothing. `at` is the key's colon.
                          local function key_fault(text, at, object, key)
                            local field = fields[object.kind][key]
                            if not field then
                              return "unknown_field", (key:sub(1, 64):gsub("[^%w_]", "?")), "is not a field of " .. object.kind
                            end
                            if object.seen[field] then return "malformed_request", field.name, "is given twice" end
                            object.seen[field], object.field = true, field
                            local listed = choices[field.holds]
                            local chosen = listed and text:match('^%s*"([^"]*)"', at + 1)
                            if chosen and not fields[field.holds][chosen] then
                              return "bad_option", field.name, "is not a known value; choose from" .. listed:gsub("(%S) ", "%1, ")
                            end
                          end

                          local function fault(text, root)
                            local open, word, at = {}, nil, 0
                            while true do
                              at = text:find("[{}\"':n]", at + 1)
                              if not at then return end
                              local mark, object = text:sub(at, at), open[#open]
                              local field = object and object.field or {name = "request", holds = root}
                              if mark == '"' then
                                local start = at
                                at = closing_quote(text, at)
                                if not at then return "malformed_request", "request", "has a string that is not closed" end
                                word = text:sub(start + 1, at - 1)
                              elseif mark == "{" then
                                if choices[field.holds] or not fields[field.holds] then return "wrong_type", field.name, "cannot be an object" end
                                open[#open + 1] = {kind = field.holds, seen = {}}
                                if #open > 8 then return "malformed_request", "request", "is nested too deeply" end
                              elseif mark == "}" then
                                open[#open] = nil
                              elseif text:sub(at, at + 3) == "null" then
                                return "wrong_type", field.name, 'has a null in a list; write \\"NaN\\" for a missing number'
                              elseif mark ~= ":" or not (word and object) then
                                return "malformed_request", "request", "is not JSON; names and texts need double quotes"
                              else
                                local reason, name, cause = key_fault(text, at, object, word)
                                if reason then return reason, name, cause end
                                -- A field that is null as a whole is only unset.
                                at = text:match("^%s*nul()l", at + 1) or at
                              end
                              if mark ~= '"' then word = nil end
                            end
                          end

                          function envoy_on_request(request)
                            local headers = request:headers()
                            local kind = headers:get("content-type") or ""
                            if kind == "application/grpc" or kind:find("^application/grpc%+") then return end
                            local root = (headers:get(":path"):match("^[^?]*/(%w+)") or "") .. "Request"
                            local body = fields[root] and request:body()
                            if not body then return end
                            local reason, field, cause = fault(body:getBytes(0, body:length()), root)
                            if reason then
                              local refusal = REFUSAL:format(field, cause, reason, field, field, cause)
                              request:respond({[":status"] = "400", ["content-type"] = "application/json"}, refusal)
                            end
                          end
                  - name: envoy.filters.http.grpc_json_transcoder
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder
                      services: [rotamend.v1.RotationService]
                      auto_mapping: true
                      convert_grpc_status: true
                      # Otherwise `certified: false` and every zero would be left out.
                      print_options: {preserve_proto_field_names: true, always_print_primitive_fields: true}
                      request_validation_options: {reject_unknown_method: true, reject_unknown_query_parameters: true}
                      max_response_body_size: 16777216
                      proto_descriptor_bin: CmwKGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8SD2dvb2dsZS5wcm90b2J1ZiI2CgNBbnkSGQoIdHlwZV91cmwYASABKAlSB3R5cGVVcmwSFAoFdmFsdWUYAiABKAxSBXZhbHVlYgZwcm90bzMKdQoeZ29vZ2xlL3Byb3RvYnVmL2R1cmF0aW9uLnByb3RvEg9nb29nbGUucHJvdG9idWYiOgoIRHVyYXRpb24SGAoHc2Vjb25kcxgBIAEoA1IHc2Vjb25kcxIUCgVuYW5vcxgCIAEoBVIFbmFub3NiBnByb3RvMwqYAQoXZ29vZ2xlL3JwYy9zdGF0dXMucHJvdG8SCmdvb2dsZS5ycGMaGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8iTgoGU3RhdHVzEgwKBGNvZGUYASABKAUSDwoHbWVzc2FnZRgCIAEoCRIlCgdkZXRhaWxzGAMgAygLMhQuZ29vZ2xlLnByb3RvYnVmLkFueWIGcHJvdG8zCq0DCh5nb29nbGUvcnBjL2Vycm9yX2RldGFpbHMucHJvdG8SCmdvb2dsZS5ycGMaHmdvb2dsZS9wcm90b2J1Zi9kdXJhdGlvbi5wcm90byKTAQoJRXJyb3JJbmZvEg4KBnJlYXNvbhgBIAEoCRIOCgZkb21haW4YAiABKAkSNQoIbWV0YWRhdGEYAyADKAsyIy5nb29nbGUucnBjLkVycm9ySW5mby5NZXRhZGF0YUVudHJ5Gi8KDU1ldGFkYXRhRW50cnkSCwoDa2V5GAEgASgJEg0KBXZhbHVlGAIgASgJOgI4ASI7CglSZXRyeUluZm8SLgoLcmV0cnlfZGVsYXkYASABKAsyGS5nb29nbGUucHJvdG9idWYuRHVyYXRpb24igwEKCkJhZFJlcXVlc3QSPwoQZmllbGRfdmlvbGF0aW9ucxgBIAMoCzIlLmdvb2dsZS5ycGMuQmFkUmVxdWVzdC5GaWVsZFZpb2xhdGlvbho0Cg5GaWVsZFZpb2xhdGlvbhINCgVmaWVsZBgBIAEoCRITCgtkZXNjcmlwdGlvbhgCIAEoCWIGcHJvdG8zCrMOChhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8SC3JvdGFtZW5kLnYxIlAKCVJvdGF0aW9ucxIrCgZmb3JtYXQYASABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBmZvcm1hdBIWCgZ2YWx1ZXMYAiADKAFSBnZhbHVlcyKBAQoGRm9ybWF0EiUKBGtpbmQYASABKA4yES5yb3RhbWVuZC52MS5LaW5kUgRraW5kEhwKCWRpbWVuc2lvbhgCIAEoDVIJZGltZW5zaW9uEjIKBWV1bGVyGAMgASgLMhwucm90YW1lbmQudjEuRXVsZXJDb252ZW50aW9uUgVldWxlciJwCg9FdWxlckNvbnZlbnRpb24SEgoEYXhlcxgBIAEoCVIEYXhlcxIhCglpbnRyaW5zaWMYAiABKAhIAFIJaW50cmluc2ljiAEBEhgKB2RlZ3JlZXMYAyABKAhSB2RlZ3JlZXNCDAoKX2ludHJpbnNpYyJDCgVUaW1lcxIYCgdzZWNvbmRzGAEgAygBUgdzZWNvbmRzEiAKC25hbm9zZWNvbmRzGAIgAygQUgtuYW5vc2Vjb25kcyKyAQoFRXJyb3ISGAoHbWVzc2FnZRgBIAEoCVIHbWVzc2FnZRJACg1pbnZhbGlkX2lucHV0GAIgASgLMhkucm90YW1lbmQudjEuSW52YWxpZElucHV0SABSDGludmFsaWRJbnB1dBJDCg5saW1pdF9leGNlZWRlZBgDIAEoCzIaLnJvdGFtZW5kLnYxLkxpbWl0RXhjZWVkZWRIAFINbGltaXRFeGNlZWRlZEIICgZyZWFzb24ijQEKDEludmFsaWRJbnB1dBIUCgVmaWVsZBgBIAEoCVIFZmllbGQSGQoFaW5kZXgYAiABKARIAFIFaW5kZXiIAQESFAoFY291bnQYAyABKARSBWNvdW50EhQKBWNhdXNlGAQgASgJUgVjYXVzZRIWCgZyZWFzb24YBSABKAlSBnJlYXNvbkIICgZfaW5kZXgieQoNTGltaXRFeGNlZWRlZBIYCgdzZXR0aW5nGAEgASgJUgdzZXR0aW5nEhgKB2FsbG93ZWQYAiABKARSB2FsbG93ZWQSHAoJcmVxdWVzdGVkGAMgASgEUglyZXF1ZXN0ZWQSFgoGcmVhc29uGAQgASgJUgZyZWFzb24q8AEKBEtpbmQSFAoQS0lORF9VTlNQRUNJRklFRBAAEg8KC0tJTkRfTUFUUklYEAESEQoNS0lORF9QT1NFXzNYNBACEhEKDUtJTkRfUE9TRV80WDQQAxISCg5LSU5EX1FVQVRfWFlaVxAEEhIKDktJTkRfUVVBVF9XWFlaEAUSDwoLS0lORF9ST1RWRUMQBhITCg9LSU5EX0FYSVNfQU5HTEUQBxIOCgpLSU5EX0dJQkJTEAgSDgoKS0lORF9BTkdMRRAJEg4KCktJTkRfRVVMRVIQChIMCghLSU5EX0xPRxALEg8KC0tJTkRfQ0FZTEVZEAwqyAIKBlN0YXR1cxIWChJTVEFUVVNfVU5TUEVDSUZJRUQQABINCglTVEFUVVNfT0sQARIUChBTVEFUVVNfUkVGTEVDVEVEEAISFAoQU1RBVFVTX0FNQklHVU9VUxADEhcKE1NUQVRVU19FWFRSQVBPTEFURUQQBBIOCgpTVEFUVVNfR0FQEAUSFAoQU1RBVFVTX09WRVJTSE9PVBAGEhgKFFNUQVRVU19OT1RfQ09OVkVSR0VEEAcSEgoOU1RBVFVTX0lOVkFMSUQQCBIVChFTVEFUVVNfQ09OVkVSR0lORxAJEhQKEFNUQVRVU19ESVNUVVJCRUQQChIbChdTVEFUVVNfV1JPTkdfQUNDRUxfVU5JVBALEhoKFlNUQVRVU19XUk9OR19HWVJPX1VOSVQQDBIYChRTVEFUVVNfQVhFU19ESVNBR1JFRRANKqICCglEaWFnbm9zaXMSGQoVRElBR05PU0lTX1VOU1BFQ0lGSUVEEAASGQoVRElBR05PU0lTX0JPRFlfVFVSTkVEEAESFgoSRElBR05PU0lTX0lOVkVSVEVEEAISIgoeRElBR05PU0lTX09GRlNFVF9CRVlPTkRfU0VBUkNIEAMSHQoZRElBR05PU0lTX1NUUkVUQ0hfRFJPUFBFRBAEEh0KGURJQUdOT1NJU19UT09fRkVXX0lOTElFUlMQBRIZChVESUFHTk9TSVNfV1JPTkdfU0NBTEUQBhIaChZESUFHTk9TSVNfUk9XU19TSElGVEVEEAcSFgoSRElBR05PU0lTX09ORV9BWElTEAgSFgoSRElBR05PU0lTX05PX1RVUk5TEAkqUgoJT25JbnZhbGlkEhoKFk9OX0lOVkFMSURfVU5TUEVDSUZJRUQQABIUChBPTl9JTlZBTElEX1JBSVNFEAESEwoPT05fSU5WQUxJRF9GTEFHEAJiBnByb3RvMwrnFQoZcm90YW1lbmQvdjEvYWxnZWJyYS5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byI8CgpBeGVzQ2hhbmdlEhYKBnNvdXJjZRgBIAEoCVIGc291cmNlEhYKBnRhcmdldBgCIAEoCVIGdGFyZ2V0IrICCg5Db252ZXJ0UmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIYCgdpbnZlcnNlGAIgASgIUgdpbnZlcnNlEjYKCndvcmxkX2F4ZXMYAyABKAsyFy5yb3RhbWVuZC52MS5BeGVzQ2hhbmdlUgl3b3JsZEF4ZXMSNAoJYm9keV9heGVzGAQgASgLMhcucm90YW1lbmQudjEuQXhlc0NoYW5nZVIIYm9keUF4ZXMSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIpUBCg9Db252ZXJ0UmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEiEKDGF4ZXNfY2hhbmdlZBgCIAEoCFILYXhlc0NoYW5nZWQSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiwAEKDkNvbXBvc2VSZXF1ZXN0EiQKAWEYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWESJAoBYhgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IBYhIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicgoPQ29tcG9zZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyKVAQoMQXBwbHlSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhgKB3ZlY3RvcnMYAiADKAFSB3ZlY3RvcnMSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIlYKDUFwcGx5UmVzcG9uc2USGAoHdmVjdG9ycxgBIAMoAVIHdmVjdG9ycxIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyLEAQoMUG93ZXJSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhoKCGV4cG9uZW50GAIgAygBUghleHBvbmVudBIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicAoNUG93ZXJSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMilAEKD0Rpc3RhbmNlUmVxdWVzdBIkCgFhGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFhEiQKAWIYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWISNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIlUKEERpc3RhbmNlUmVzcG9uc2USFAoFYW5nbGUYASADKAFSBWFuZ2xlEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIq4BCg5CZXR3ZWVuUmVxdWVzdBIMCgF1GAEgAygBUgF1EgwKAXYYAiADKAFSAXYSHAoJZGltZW5zaW9uGAMgASgNUglkaW1lbnNpb24SKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkInIKD0JldHdlZW5SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiswEKEERlY29tcG9zZVJlcXVlc3QSMgoIbWF0cmljZXMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCG1hdHJpY2VzEjQKBm1ldGhvZBgCIAEoDjIcLnJvdGFtZW5kLnYxLkRlY29tcG9zZU1ldGhvZFIGbWV0aG9kEjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCKaAQoRRGVjb21wb3NlUmVzcG9uc2USFgoGYW5nbGVzGAEgAygBUgZhbmdsZXMSFAoFYmFzaXMYAiADKAFSBWJhc2lzEhIKBHNrZXcYAyADKAFSBHNrZXcSFgoGc2hlYXJzGAQgAygBUgZzaGVhcnMSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMikgEKDVJhbmRvbVJlcXVlc3QSFAoFY291bnQYASABKARSBWNvdW50EhwKCWRpbWVuc2lvbhgCIAEoDVIJZGltZW5zaW9uEhcKBHNlZWQYAyABKARIAFIEc2VlZIgBARIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEIHCgVfc2VlZCJxCg5SYW5kb21SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqwQEKD0RlY29tcG9zZU1ldGhvZBIgChxERUNPTVBPU0VfTUVUSE9EX1VOU1BFQ0lGSUVEEAASGwoXREVDT01QT1NFX01FVEhPRF9QTEFORVMQARIbChdERUNPTVBPU0VfTUVUSE9EX0dJVkVOUxACEhgKFERFQ09NUE9TRV9NRVRIT0RfTE9HEAMSGwoXREVDT01QT1NFX01FVEhPRF9DQVlMRVkQBBIbChdERUNPTVBPU0VfTUVUSE9EX1NIRUFSUxAFYgZwcm90bzMK5g4KG3JvdGFtZW5kL3YxL2FsaWdubWVudC5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byKRBQoMQWxpZ25SZXF1ZXN0EhYKBnNvdXJjZRgBIAMoAVIGc291cmNlEhYKBnRhcmdldBgCIAMoAVIGdGFyZ2V0EhwKCWRpbWVuc2lvbhgDIAEoDVIJZGltZW5zaW9uEhYKBmNvdW50cxgEIAMoB1IGY291bnRzEi0KBW1vZGVsGAUgASgOMhcucm90YW1lbmQudjEuQWxpZ25Nb2RlbFIFbW9kZWwSGAoHd2VpZ2h0cxgGIAMoAVIHd2VpZ2h0cxIcCglub3JtYWxpemUYByABKAhSCW5vcm1hbGl6ZRIuChBpbmxpZXJfdGhyZXNob2xkGAggASgBSABSD2lubGllclRocmVzaG9sZIgBARIeCgpjb3ZhcmlhbmNlGAkgASgIUgpjb3ZhcmlhbmNlEhkKBXNpZ21hGAogASgBSAFSBXNpZ21hiAEBEkEKEHNvdXJjZV9yb3RhdGlvbnMYCyABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSD3NvdXJjZVJvdGF0aW9ucxJBChB0YXJnZXRfcm90YXRpb25zGAwgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUg90YXJnZXRSb3RhdGlvbnMSLAoPbWF4X3VuY2VydGFpbnR5GA0gASgBSAJSDm1heFVuY2VydGFpbnR5iAEBEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEITChFfaW5saWVyX3RocmVzaG9sZEIICgZfc2lnbWFCEgoQX21heF91bmNlcnRhaW50eSLrAgoNQWxpZ25SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SIAoLdHJhbnNsYXRpb24YAiADKAFSC3RyYW5zbGF0aW9uEhQKBXNjYWxlGAMgAygBUgVzY2FsZRISCgRybXNkGAQgAygBUgRybXNkEhsKCXdlYWtfYXhpcxgFIAMoAVIId2Vha0F4aXMSHgoKY292YXJpYW5jZRgGIAMoAVIKY292YXJpYW5jZRIYCgdpbmxpZXJzGAcgAygIUgdpbmxpZXJzEiAKC3VuY2VydGFpbnR5GAggAygBUgt1bmNlcnRhaW50eRI0CglkaWFnbm9zaXMYCSADKA4yFi5yb3RhbWVuZC52MS5EaWFnbm9zaXNSCWRpYWdub3NpcxIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyLSAgoOQXZlcmFnZVJlcXVlc3QSNAoJcm90YXRpb25zGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSFgoGY291bnRzGAIgAygHUgZjb3VudHMSMgoGbWV0aG9kGAMgASgOMhoucm90YW1lbmQudjEuQXZlcmFnZU1ldGhvZFIGbWV0aG9kEhgKB3dlaWdodHMYBCADKAFSB3dlaWdodHMSLAoPbWF4X3VuY2VydGFpbnR5GAUgASgBSABSDm1heFVuY2VydGFpbnR5iAEBEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEISChBfbWF4X3VuY2VydGFpbnR5IqwBCg9BdmVyYWdlUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEhYKBnNwcmVhZBgCIAMoAVIGc3ByZWFkEiAKC3VuY2VydGFpbnR5GAMgAygBUgt1bmNlcnRhaW50eRIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyqLAQoKQWxpZ25Nb2RlbBIbChdBTElHTl9NT0RFTF9VTlNQRUNJRklFRBAAEhUKEUFMSUdOX01PREVMX1JJR0lEEAESGgoWQUxJR05fTU9ERUxfU0lNSUxBUklUWRACEhgKFEFMSUdOX01PREVMX1JPVEFUSU9OEAMSEwoPQUxJR05fTU9ERUxfWUFXEAQqgwEKDUF2ZXJhZ2VNZXRob2QSHgoaQVZFUkFHRV9NRVRIT0RfVU5TUEVDSUZJRUQQABIaChZBVkVSQUdFX01FVEhPRF9DSE9SREFMEAESGwoXQVZFUkFHRV9NRVRIT0RfR0VPREVTSUMQAhIZChVBVkVSQUdFX01FVEhPRF9NRURJQU4QA2IGcHJvdG8zCsETCh1yb3RhbWVuZC92MS9jYWxpYnJhdGlvbi5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byLWAwoQQ2FsaWJyYXRlUmVxdWVzdBIrCgd0aW1lc19hGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBnRpbWVzQRI3Cgtyb3RhdGlvbnNfYRgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IKcm90YXRpb25zQRIrCgd0aW1lc19iGAMgASgLMhIucm90YW1lbmQudjEuVGltZXNSBnRpbWVzQhI3Cgtyb3RhdGlvbnNfYhgEIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IKcm90YXRpb25zQhIiCgptYXhfb2Zmc2V0GAUgASgBSABSCW1heE9mZnNldIgBARIsCg9tYXhfdW5jZXJ0YWludHkYBiABKAFIAVIObWF4VW5jZXJ0YWludHmIAQESMwoFbW9kZWwYByABKA4yHS5yb3RhbWVuZC52MS5DYWxpYnJhdGlvbk1vZGVsUgVtb2RlbBIfCgtjbG9ja19kcmlmdBgIIAEoCFIKY2xvY2tEcmlmdBIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEINCgtfbWF4X29mZnNldEISChBfbWF4X3VuY2VydGFpbnR5IocCChVDYWxpYnJhdGVQYWlyc1JlcXVlc3QSJAoBYRgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IBYRIkCgFiGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFiEjMKBW1vZGVsGAMgASgOMh0ucm90YW1lbmQudjEuQ2FsaWJyYXRpb25Nb2RlbFIFbW9kZWwSLAoPbWF4X3VuY2VydGFpbnR5GAQgASgBSABSDm1heFVuY2VydGFpbnR5iAEBEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0QhIKEF9tYXhfdW5jZXJ0YWludHki/QIKFENhbGlicmF0ZUd5cm9SZXF1ZXN0EigKBXRpbWVzGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBXRpbWVzEhIKBGd5cm8YAiADKAFSBGd5cm8SKwoHdGltZXNfYhgDIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgZ0aW1lc0ISNwoLcm90YXRpb25zX2IYBCABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCnJvdGF0aW9uc0ISIgoKbWF4X29mZnNldBgFIAEoAUgAUgltYXhPZmZzZXSIAQESLAoPbWF4X3VuY2VydGFpbnR5GAYgASgBSAFSDm1heFVuY2VydGFpbnR5iAEBEh8KC2Nsb2NrX2RyaWZ0GAcgASgIUgpjbG9ja0RyaWZ0EisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0Qg0KC19tYXhfb2Zmc2V0QhIKEF9tYXhfdW5jZXJ0YWludHki9ggKEUNhbGlicmF0ZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhI9Cg53b3JsZF9yb3RhdGlvbhgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1INd29ybGRSb3RhdGlvbhIfCgt0aW1lX29mZnNldBgDIAEoAVIKdGltZU9mZnNldBIbCglybXNfZXJyb3IYBCABKAFSCHJtc0Vycm9yEhsKCXdlYWtfYXhpcxgFIAMoAVIId2Vha0F4aXMSHgoKY292YXJpYW5jZRgGIAMoAVIKY292YXJpYW5jZRIlCgt1bmNlcnRhaW50eRgHIAEoAUgAUgt1bmNlcnRhaW50eYgBARIYCgdpbmxpZXJzGAggAygIUgdpbmxpZXJzEjQKCWRpYWdub3NpcxgJIAEoDjIWLnJvdGFtZW5kLnYxLkRpYWdub3Npc1IJZGlhZ25vc2lzEi4KEHN1Z2dlc3RlZF9vZmZzZXQYCiABKAFIAVIPc3VnZ2VzdGVkT2Zmc2V0iAEBEiwKD3N1Z2dlc3RlZF9zY2FsZRgLIAEoAUgCUg5zdWdnZXN0ZWRTY2FsZYgBARIsCg9zdWdnZXN0ZWRfc2hpZnQYDCABKBFIA1IOc3VnZ2VzdGVkU2hpZnSIAQESOwoXdGltZV9vZmZzZXRfdW5jZXJ0YWludHkYDSABKAFIBFIVdGltZU9mZnNldFVuY2VydGFpbnR5iAEBEiQKC2Nsb2NrX2RyaWZ0GA4gASgBSAVSCmNsb2NrRHJpZnSIAQESKwoGc3RhdHVzGA8gASgOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMSIAoLdHJhbnNsYXRpb24YECADKAFSC3RyYW5zbGF0aW9uEisKEXdvcmxkX3RyYW5zbGF0aW9uGBEgAygBUhB3b3JsZFRyYW5zbGF0aW9uEjwKF3RyYW5zbGF0aW9uX3VuY2VydGFpbnR5GBIgASgBSAZSFnRyYW5zbGF0aW9uVW5jZXJ0YWludHmIAQESMgoVd2Vha190cmFuc2xhdGlvbl9heGlzGBMgAygBUhN3ZWFrVHJhbnNsYXRpb25BeGlzEjcKFXRyYW5zbGF0aW9uX3Jtc19lcnJvchgUIAEoAUgHUhN0cmFuc2xhdGlvblJtc0Vycm9yiAEBEhkKBXNjYWxlGBUgASgBSAhSBXNjYWxliAEBEhIKBGJpYXMYFiADKAFSBGJpYXNCDgoMX3VuY2VydGFpbnR5QhMKEV9zdWdnZXN0ZWRfb2Zmc2V0QhIKEF9zdWdnZXN0ZWRfc2NhbGVCEgoQX3N1Z2dlc3RlZF9zaGlmdEIaChhfdGltZV9vZmZzZXRfdW5jZXJ0YWludHlCDgoMX2Nsb2NrX2RyaWZ0QhoKGF90cmFuc2xhdGlvbl91bmNlcnRhaW50eUIYChZfdHJhbnNsYXRpb25fcm1zX2Vycm9yQggKBl9zY2FsZSqUAQoQQ2FsaWJyYXRpb25Nb2RlbBIhCh1DQUxJQlJBVElPTl9NT0RFTF9VTlNQRUNJRklFRBAAEh4KGkNBTElCUkFUSU9OX01PREVMX1JPVEFUSU9OEAESGwoXQ0FMSUJSQVRJT05fTU9ERUxfUklHSUQQAhIgChxDQUxJQlJBVElPTl9NT0RFTF9TSU1JTEFSSVRZEANiBnByb3RvMwr5EAoYcm90YW1lbmQvdjEvc2VyaWVzLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvIs4DChJJbnRlcnBvbGF0ZVJlcXVlc3QSKAoFdGltZXMYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSNAoJcm90YXRpb25zGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSIgoCYXQYAyABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1ICYXQSNgoGbWV0aG9kGAQgASgOMh4ucm90YW1lbmQudjEuSW50ZXJwb2xhdGVNZXRob2RSBm1ldGhvZBIuCgdvdXRzaWRlGAUgASgOMhQucm90YW1lbmQudjEuT3V0c2lkZVIHb3V0c2lkZRIcCgdtYXhfZ2FwGAYgASgBSABSBm1heEdhcIgBARIcCglwb3NpdGlvbnMYByADKAFSCXBvc2l0aW9ucxIgCgtkZXJpdmF0aXZlcxgIIAEoCFILZGVyaXZhdGl2ZXMSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQgoKCF9tYXhfZ2FwIvABChNJbnRlcnBvbGF0ZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIaCghwb3NpdGlvbhgCIAMoAVIIcG9zaXRpb24SKQoQYW5ndWxhcl92ZWxvY2l0eRgDIAMoAVIPYW5ndWxhclZlbG9jaXR5EjEKFGFuZ3VsYXJfYWNjZWxlcmF0aW9uGAQgAygBUhNhbmd1bGFyQWNjZWxlcmF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIuYBCgxTbGVycFJlcXVlc3QSLAoFc3RhcnQYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSBXN0YXJ0EigKA2VuZBgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IDZW5kEhoKCGZyYWN0aW9uGAMgAygBUghmcmFjdGlvbhIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicAoNU2xlcnBSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMigwMKEEludGVncmF0ZVJlcXVlc3QSKAoFdGltZXMYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSGAoHc2FtcGxlcxgCIAMoAVIHc2FtcGxlcxIrCgRraW5kGAMgASgOMhcucm90YW1lbmQudjEuU2FtcGxlS2luZFIEa2luZBIoCgVmcmFtZRgEIAEoDjISLnJvdGFtZW5kLnYxLkZyYW1lUgVmcmFtZRIwCgdpbml0aWFsGAUgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgdpbml0aWFsEhQKBXN0YXRlGAYgASgMUgVzdGF0ZRISCgRiaWFzGAcgAygBUgRiaWFzEhwKB21heF9nYXAYCCABKAFIAFIGbWF4R2FwiAEBEiEKDHN0YXRlX3dhbnRlZBgJIAMoCFILc3RhdGVXYW50ZWQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCCgoIX21heF9nYXAi0QEKEUludGVncmF0ZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIUCgVzdGF0ZRgCIAEoDFIFc3RhdGUSGAoHc2VnbWVudBgDIAMoB1IHc2VnbWVudBIrCgZzdGF0ZXMYBCABKAsyEy5yb3RhbWVuZC52MS5TdGF0ZXNSBnN0YXRlcxIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyIgCgZTdGF0ZXMSFgoGdmFsdWVzGAEgAygMUgZ2YWx1ZXMqkgEKEUludGVycG9sYXRlTWV0aG9kEiIKHklOVEVSUE9MQVRFX01FVEhPRF9VTlNQRUNJRklFRBAAEhwKGElOVEVSUE9MQVRFX01FVEhPRF9TTEVSUBABEhwKGElOVEVSUE9MQVRFX01FVEhPRF9DVUJJQxACEh0KGUlOVEVSUE9MQVRFX01FVEhPRF9TUExJTkUQAyphCgdPdXRzaWRlEhcKE09VVFNJREVfVU5TUEVDSUZJRUQQABIRCg1PVVRTSURFX1JBSVNFEAESEQoNT1VUU0lERV9DTEFNUBACEhcKE09VVFNJREVfRVhUUkFQT0xBVEUQAypaCgpTYW1wbGVLaW5kEhsKF1NBTVBMRV9LSU5EX1VOU1BFQ0lGSUVEEAASFAoQU0FNUExFX0tJTkRfUkFURRABEhkKFVNBTVBMRV9LSU5EX0lOQ1JFTUVOVBACKj8KBUZyYW1lEhUKEUZSQU1FX1VOU1BFQ0lGSUVEEAASDgoKRlJBTUVfQk9EWRABEg8KC0ZSQU1FX1dPUkxEEAJiBnByb3RvMwrrBwoYcm90YW1lbmQvdjEvZnVzaW9uLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvGhhyb3RhbWVuZC92MS9zZXJpZXMucHJvdG8i2wMKC0Z1c2VSZXF1ZXN0EigKBXRpbWVzGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBXRpbWVzEhIKBGd5cm8YAiADKAFSBGd5cm8SFAoFYWNjZWwYAyADKAFSBWFjY2VsEhAKA21hZxgEIAMoAVIDbWFnEigKBXdvcmxkGAUgASgOMhIucm90YW1lbmQudjEuV29ybGRSBXdvcmxkEisKBm1vdGlvbhgGIAEoDjITLnJvdGFtZW5kLnYxLk1vdGlvblIGbW90aW9uEhYKBnNtb290aBgHIAEoCFIGc21vb3RoEjAKB2luaXRpYWwYCCABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSB2luaXRpYWwSFAoFc3RhdGUYCSABKAxSBXN0YXRlEhwKB21heF9nYXAYCiABKAFIAFIGbWF4R2FwiAEBEiEKDHN0YXRlX3dhbnRlZBgLIAMoCFILc3RhdGVXYW50ZWQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQgoKCF9tYXhfZ2FwIqICCgxGdXNlUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEhQKBXN0YXRlGAIgASgMUgVzdGF0ZRISCgRiaWFzGAMgAygBUgRiaWFzEisKBnN0YXRlcxgEIAEoCzITLnJvdGFtZW5kLnYxLlN0YXRlc1IGc3RhdGVzEikKEHRpbHRfdW5jZXJ0YWludHkYBSADKAFSD3RpbHRVbmNlcnRhaW50eRIvChNoZWFkaW5nX3VuY2VydGFpbnR5GAYgAygBUhJoZWFkaW5nVW5jZXJ0YWludHkSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqPAoFV29ybGQSFQoRV09STERfVU5TUEVDSUZJRUQQABINCglXT1JMRF9FTlUQARINCglXT1JMRF9ORUQQAipFCgZNb3Rpb24SFgoSTU9USU9OX1VOU1BFQ0lGSUVEEAASDwoLTU9USU9OX0ZSRUUQARISCg5NT1RJT05fVkVISUNMRRACYgZwcm90bzMK4wQKGHJvdGFtZW5kL3YxL2dyYXBocy5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byKEAgoQUmVjb25jaWxlUmVxdWVzdBIUCgVlZGdlcxgBIAMoEFIFZWRnZXMSNAoJcm90YXRpb25zGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSGAoHd2VpZ2h0cxgDIAMoAVIHd2VpZ2h0cxIYCgd0cnVzdGVkGAQgAygIUgd0cnVzdGVkEi4KEGlubGllcl90aHJlc2hvbGQYBSABKAFIAFIPaW5saWVyVGhyZXNob2xkiAEBEisKBm91dHB1dBgGIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0QhMKEV9pbmxpZXJfdGhyZXNob2xkIpACChFSZWNvbmNpbGVSZXNwb25zZRIUCgVub2RlcxgBIAMoEFIFbm9kZXMSMgoIcm90YXRpb24YAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEisKBnN0YXR1cxgDIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzEhwKCWNvbXBvbmVudBgEIAMoB1IJY29tcG9uZW50EhoKCHJlc2lkdWFsGAUgAygBUghyZXNpZHVhbBIYCgdpbmxpZXJzGAYgAygIUgdpbmxpZXJzEhIKBGNvc3QYByABKAFSBGNvc3QSHAoJY2VydGlmaWVkGAggASgIUgljZXJ0aWZpZWRiBnByb3RvMwqpDQoccm90YW1lbmQvdjEvcHJvamVjdGlvbi5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byL2AQoOUHJvamVjdFJlcXVlc3QSMgoIbWF0cmljZXMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCG1hdHJpY2VzEjIKBm1ldGhvZBgCIAEoDjIaLnJvdGFtZW5kLnYxLlByb2plY3RNZXRob2RSBm1ldGhvZBIYCgdzdHJldGNoGAMgASgIUgdzdHJldGNoEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCKoAQoPUHJvamVjdFJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIaCghkaXN0YW5jZRgCIAMoAVIIZGlzdGFuY2USGAoHc3RyZXRjaBgDIAMoAVIHc3RyZXRjaBIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyKLAwoNUmVwYWlyUmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIxCgZtZXRob2QYAiABKA4yGS5yb3RhbWVuZC52MS5SZXBhaXJNZXRob2RSBm1ldGhvZBIhCgl0b2xlcmFuY2UYAyABKAFIAFIJdG9sZXJhbmNliAEBEiAKCW1heF9kcmlmdBgEIAEoAUgBUghtYXhEcmlmdIgBARIeCgpjb250aW51b3VzGAUgASgIUgpjb250aW51b3VzEhYKBmNvdW50cxgGIAMoB1IGY291bnRzEhQKBXN0YXRlGAcgASgMUgVzdGF0ZRIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWRCDAoKX3RvbGVyYW5jZUIMCgpfbWF4X2RyaWZ0Ir0BCg5SZXBhaXJSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SFAoFZHJpZnQYAiADKAFSBWRyaWZ0Eh4KCmNvcnJlY3Rpb24YAyADKAFSCmNvcnJlY3Rpb24SFAoFc3RhdGUYBCABKAxSBXN0YXRlEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIqwBCg5JbnNwZWN0UmVxdWVzdBIyCghtYXRyaWNlcxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIbWF0cmljZXMSIQoJdG9sZXJhbmNlGAIgASgBSABSCXRvbGVyYW5jZYgBARI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWRCDAoKX3RvbGVyYW5jZSKXAQoPSW5zcGVjdFJlc3BvbnNlEhQKBWRyaWZ0GAEgAygBUgVkcmlmdBIgCgtkZXRlcm1pbmFudBgCIAMoAVILZGV0ZXJtaW5hbnQSHwoLaXNfcm90YXRpb24YAyADKAhSCmlzUm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqmQEKDVByb2plY3RNZXRob2QSHgoaUFJPSkVDVF9NRVRIT0RfVU5TUEVDSUZJRUQQABIXChNQUk9KRUNUX01FVEhPRF9BVVRPEAESFgoSUFJPSkVDVF9NRVRIT0RfU1ZEEAISGAoUUFJPSkVDVF9NRVRIT0RfUE9MQVIQAxIdChlQUk9KRUNUX01FVEhPRF9RVUFURVJOSU9OEAQqggEKDFJlcGFpck1ldGhvZBIdChlSRVBBSVJfTUVUSE9EX1VOU1BFQ0lGSUVEEAASGQoVUkVQQUlSX01FVEhPRF9DTE9TRVNUEAESHgoaUkVQQUlSX01FVEhPRF9HUkFNX1NDSE1JRFQQAhIYChRSRVBBSVJfTUVUSE9EX0JKT1JDSxADYgZwcm90bzMK8wYKGXJvdGFtZW5kL3YxL3N0cmVhbXMucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8aGHJvdGFtZW5kL3YxL2Z1c2lvbi5wcm90bxoccm90YW1lbmQvdjEvcHJvamVjdGlvbi5wcm90bxoYcm90YW1lbmQvdjEvc2VyaWVzLnByb3RvImUKE1JlcGFpclN0cmVhbVJlcXVlc3QSNAoHcmVxdWVzdBgBIAEoCzIaLnJvdGFtZW5kLnYxLlJlcGFpclJlcXVlc3RSB3JlcXVlc3QSGAoHcmVzdGFydBgCIAEoCFIHcmVzdGFydCKHAQoUUmVwYWlyU3RyZWFtUmVzcG9uc2USOQoIcmVzcG9uc2UYASABKAsyGy5yb3RhbWVuZC52MS5SZXBhaXJSZXNwb25zZUgAUghyZXNwb25zZRIqCgVlcnJvchgCIAEoCzISLnJvdGFtZW5kLnYxLkVycm9ySABSBWVycm9yQggKBnJlc3VsdCJrChZJbnRlZ3JhdGVTdHJlYW1SZXF1ZXN0EjcKB3JlcXVlc3QYASABKAsyHS5yb3RhbWVuZC52MS5JbnRlZ3JhdGVSZXF1ZXN0UgdyZXF1ZXN0EhgKB3Jlc3RhcnQYAiABKAhSB3Jlc3RhcnQijQEKF0ludGVncmF0ZVN0cmVhbVJlc3BvbnNlEjwKCHJlc3BvbnNlGAEgASgLMh4ucm90YW1lbmQudjEuSW50ZWdyYXRlUmVzcG9uc2VIAFIIcmVzcG9uc2USKgoFZXJyb3IYAiABKAsyEi5yb3RhbWVuZC52MS5FcnJvckgAUgVlcnJvckIICgZyZXN1bHQiYQoRRnVzZVN0cmVhbVJlcXVlc3QSMgoHcmVxdWVzdBgBIAEoCzIYLnJvdGFtZW5kLnYxLkZ1c2VSZXF1ZXN0UgdyZXF1ZXN0EhgKB3Jlc3RhcnQYAiABKAhSB3Jlc3RhcnQigwEKEkZ1c2VTdHJlYW1SZXNwb25zZRI3CghyZXNwb25zZRgBIAEoCzIZLnJvdGFtZW5kLnYxLkZ1c2VSZXNwb25zZUgAUghyZXNwb25zZRIqCgVlcnJvchgCIAEoCzISLnJvdGFtZW5kLnYxLkVycm9ySABSBWVycm9yQggKBnJlc3VsdGIGcHJvdG8zCowQChlyb3RhbWVuZC92MS9zZXJ2aWNlLnByb3RvEgtyb3RhbWVuZC52MRoZcm90YW1lbmQvdjEvYWxnZWJyYS5wcm90bxobcm90YW1lbmQvdjEvYWxpZ25tZW50LnByb3RvGh1yb3RhbWVuZC92MS9jYWxpYnJhdGlvbi5wcm90bxoYcm90YW1lbmQvdjEvZnVzaW9uLnByb3RvGhhyb3RhbWVuZC92MS9ncmFwaHMucHJvdG8aHHJvdGFtZW5kL3YxL3Byb2plY3Rpb24ucHJvdG8aGHJvdGFtZW5kL3YxL3Nlcmllcy5wcm90bxoZcm90YW1lbmQvdjEvc3RyZWFtcy5wcm90bzL7DQoPUm90YXRpb25TZXJ2aWNlEkQKB1Byb2plY3QSGy5yb3RhbWVuZC52MS5Qcm9qZWN0UmVxdWVzdBocLnJvdGFtZW5kLnYxLlByb2plY3RSZXNwb25zZRJBCgZSZXBhaXISGi5yb3RhbWVuZC52MS5SZXBhaXJSZXF1ZXN0Ghsucm90YW1lbmQudjEuUmVwYWlyUmVzcG9uc2USRAoHSW5zcGVjdBIbLnJvdGFtZW5kLnYxLkluc3BlY3RSZXF1ZXN0Ghwucm90YW1lbmQudjEuSW5zcGVjdFJlc3BvbnNlEj4KBUFsaWduEhkucm90YW1lbmQudjEuQWxpZ25SZXF1ZXN0Ghoucm90YW1lbmQudjEuQWxpZ25SZXNwb25zZRJECgdBdmVyYWdlEhsucm90YW1lbmQudjEuQXZlcmFnZVJlcXVlc3QaHC5yb3RhbWVuZC52MS5BdmVyYWdlUmVzcG9uc2USRAoHQ29udmVydBIbLnJvdGFtZW5kLnYxLkNvbnZlcnRSZXF1ZXN0Ghwucm90YW1lbmQudjEuQ29udmVydFJlc3BvbnNlEkQKB0NvbXBvc2USGy5yb3RhbWVuZC52MS5Db21wb3NlUmVxdWVzdBocLnJvdGFtZW5kLnYxLkNvbXBvc2VSZXNwb25zZRI+CgVBcHBseRIZLnJvdGFtZW5kLnYxLkFwcGx5UmVxdWVzdBoaLnJvdGFtZW5kLnYxLkFwcGx5UmVzcG9uc2USPgoFUG93ZXISGS5yb3RhbWVuZC52MS5Qb3dlclJlcXVlc3QaGi5yb3RhbWVuZC52MS5Qb3dlclJlc3BvbnNlEkcKCERpc3RhbmNlEhwucm90YW1lbmQudjEuRGlzdGFuY2VSZXF1ZXN0Gh0ucm90YW1lbmQudjEuRGlzdGFuY2VSZXNwb25zZRJECgdCZXR3ZWVuEhsucm90YW1lbmQudjEuQmV0d2VlblJlcXVlc3QaHC5yb3RhbWVuZC52MS5CZXR3ZWVuUmVzcG9uc2USSgoJRGVjb21wb3NlEh0ucm90YW1lbmQudjEuRGVjb21wb3NlUmVxdWVzdBoeLnJvdGFtZW5kLnYxLkRlY29tcG9zZVJlc3BvbnNlEkEKBlJhbmRvbRIaLnJvdGFtZW5kLnYxLlJhbmRvbVJlcXVlc3QaGy5yb3RhbWVuZC52MS5SYW5kb21SZXNwb25zZRJQCgtJbnRlcnBvbGF0ZRIfLnJvdGFtZW5kLnYxLkludGVycG9sYXRlUmVxdWVzdBogLnJvdGFtZW5kLnYxLkludGVycG9sYXRlUmVzcG9uc2USPgoFU2xlcnASGS5yb3RhbWVuZC52MS5TbGVycFJlcXVlc3QaGi5yb3RhbWVuZC52MS5TbGVycFJlc3BvbnNlEkoKCUludGVncmF0ZRIdLnJvdGFtZW5kLnYxLkludGVncmF0ZVJlcXVlc3QaHi5yb3RhbWVuZC52MS5JbnRlZ3JhdGVSZXNwb25zZRI7CgRGdXNlEhgucm90YW1lbmQudjEuRnVzZVJlcXVlc3QaGS5yb3RhbWVuZC52MS5GdXNlUmVzcG9uc2USSgoJQ2FsaWJyYXRlEh0ucm90YW1lbmQudjEuQ2FsaWJyYXRlUmVxdWVzdBoeLnJvdGFtZW5kLnYxLkNhbGlicmF0ZVJlc3BvbnNlElQKDkNhbGlicmF0ZVBhaXJzEiIucm90YW1lbmQudjEuQ2FsaWJyYXRlUGFpcnNSZXF1ZXN0Gh4ucm90YW1lbmQudjEuQ2FsaWJyYXRlUmVzcG9uc2USUgoNQ2FsaWJyYXRlR3lybxIhLnJvdGFtZW5kLnYxLkNhbGlicmF0ZUd5cm9SZXF1ZXN0Gh4ucm90YW1lbmQudjEuQ2FsaWJyYXRlUmVzcG9uc2USSgoJUmVjb25jaWxlEh0ucm90YW1lbmQudjEuUmVjb25jaWxlUmVxdWVzdBoeLnJvdGFtZW5kLnYxLlJlY29uY2lsZVJlc3BvbnNlElcKDFJlcGFpclN0cmVhbRIgLnJvdGFtZW5kLnYxLlJlcGFpclN0cmVhbVJlcXVlc3QaIS5yb3RhbWVuZC52MS5SZXBhaXJTdHJlYW1SZXNwb25zZSgBMAESYAoPSW50ZWdyYXRlU3RyZWFtEiMucm90YW1lbmQudjEuSW50ZWdyYXRlU3RyZWFtUmVxdWVzdBokLnJvdGFtZW5kLnYxLkludGVncmF0ZVN0cmVhbVJlc3BvbnNlKAEwARJRCgpGdXNlU3RyZWFtEh4ucm90YW1lbmQudjEuRnVzZVN0cmVhbVJlcXVlc3QaHy5yb3RhbWVuZC52MS5GdXNlU3RyZWFtUmVzcG9uc2UoATABYgZwcm90bzM=
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

  clusters:
    - name: rotamend
      cluster_type:
        name: envoy.cluster.dns
        typed_config:
          "@type": type.googleapis.com/envoy.extensions.clusters.dns.v3.DnsCluster
          dns_refresh_rate: 2s
      connect_timeout: 1s
      lb_policy: LEAST_REQUEST
      # By default, Envoy stops believing its checks when half the replicas fail them.
      common_lb_config:
        healthy_panic_threshold: {value: 0}
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          # Envoy retries a call only until it has seen the reply's headers. So where a replica says
          # that its reply is worth holding, they are kept back until all of it has come.
          http_filters:
            - name: envoy.filters.http.lua
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                default_source_code:
                  inline_string: |
                    function envoy_on_response(reply)
                      if reply:headers():get("rotamend-hold") then reply:body() end
                    end
            - name: envoy.filters.http.upstream_codec
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.http.upstream_codec.v3.UpstreamCodec
          explicit_http_config:
            http2_protocol_options:
              initial_stream_window_size: 2097152
              # Envoy answers its callers' pings itself. Only its own can find a frozen replica.
              connection_keepalive: {interval: 10s, timeout: 5s, interval_jitter: {value: 5}}
      # A dying replica fails all its calls at once; the default allows only three retries.
      circuit_breakers:
        thresholds:
          - {max_retries: 256, max_requests: 65536}
      health_checks:
        - grpc_health_check: {}
          timeout: 2s
          interval: 1s
          no_traffic_interval: 1s
          unhealthy_threshold: 2
          healthy_threshold: 1
      # Kubernetes takes a terminating pod out of DNS while it still answers.
      ignore_health_on_host_removal: true
      load_assignment:
        cluster_name: rotamend
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: rotamend, port_value: 50051}
