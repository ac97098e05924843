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
                            FuseRequest times:Times gyro accel mag world:World motion:Motion smooth initial:Rotations state max_gap state_wanted output:Format on_invalid:OnInvalid gnss_times:Times gnss_velocity gnss_sigma mag_offset mag_matrix mag_uncertainty estimate_mag_calibration declination acceleration
                            CalibrateRequest times_a:Times rotations_a:Rotations times_b:Times rotations_b:Rotations max_offset max_uncertainty model:CalibrationModel clock_drift output:Format
                            CalibratePairsRequest a:Rotations b:Rotations model:CalibrationModel max_uncertainty output:Format
                            CalibrateGyroRequest times:Times gyro times_b:Times rotations_b:Rotations max_offset max_uncertainty clock_drift output:Format
                            CalibrateMagRequest mag times:Times gyro accel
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
                      proto_descriptor_bin: CmwKGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8SD2dvb2dsZS5wcm90b2J1ZiI2CgNBbnkSGQoIdHlwZV91cmwYASABKAlSB3R5cGVVcmwSFAoFdmFsdWUYAiABKAxSBXZhbHVlYgZwcm90bzMKdQoeZ29vZ2xlL3Byb3RvYnVmL2R1cmF0aW9uLnByb3RvEg9nb29nbGUucHJvdG9idWYiOgoIRHVyYXRpb24SGAoHc2Vjb25kcxgBIAEoA1IHc2Vjb25kcxIUCgVuYW5vcxgCIAEoBVIFbmFub3NiBnByb3RvMwqYAQoXZ29vZ2xlL3JwYy9zdGF0dXMucHJvdG8SCmdvb2dsZS5ycGMaGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8iTgoGU3RhdHVzEgwKBGNvZGUYASABKAUSDwoHbWVzc2FnZRgCIAEoCRIlCgdkZXRhaWxzGAMgAygLMhQuZ29vZ2xlLnByb3RvYnVmLkFueWIGcHJvdG8zCq0DCh5nb29nbGUvcnBjL2Vycm9yX2RldGFpbHMucHJvdG8SCmdvb2dsZS5ycGMaHmdvb2dsZS9wcm90b2J1Zi9kdXJhdGlvbi5wcm90byKTAQoJRXJyb3JJbmZvEg4KBnJlYXNvbhgBIAEoCRIOCgZkb21haW4YAiABKAkSNQoIbWV0YWRhdGEYAyADKAsyIy5nb29nbGUucnBjLkVycm9ySW5mby5NZXRhZGF0YUVudHJ5Gi8KDU1ldGFkYXRhRW50cnkSCwoDa2V5GAEgASgJEg0KBXZhbHVlGAIgASgJOgI4ASI7CglSZXRyeUluZm8SLgoLcmV0cnlfZGVsYXkYASABKAsyGS5nb29nbGUucHJvdG9idWYuRHVyYXRpb24igwEKCkJhZFJlcXVlc3QSPwoQZmllbGRfdmlvbGF0aW9ucxgBIAMoCzIlLmdvb2dsZS5ycGMuQmFkUmVxdWVzdC5GaWVsZFZpb2xhdGlvbho0Cg5GaWVsZFZpb2xhdGlvbhINCgVmaWVsZBgBIAEoCRITCgtkZXNjcmlwdGlvbhgCIAEoCWIGcHJvdG8zCrISChhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8SC3JvdGFtZW5kLnYxIlAKCVJvdGF0aW9ucxIrCgZmb3JtYXQYASABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBmZvcm1hdBIWCgZ2YWx1ZXMYAiADKAFSBnZhbHVlcyKBAQoGRm9ybWF0EiUKBGtpbmQYASABKA4yES5yb3RhbWVuZC52MS5LaW5kUgRraW5kEhwKCWRpbWVuc2lvbhgCIAEoDVIJZGltZW5zaW9uEjIKBWV1bGVyGAMgASgLMhwucm90YW1lbmQudjEuRXVsZXJDb252ZW50aW9uUgVldWxlciJwCg9FdWxlckNvbnZlbnRpb24SEgoEYXhlcxgBIAEoCVIEYXhlcxIhCglpbnRyaW5zaWMYAiABKAhIAFIJaW50cmluc2ljiAEBEhgKB2RlZ3JlZXMYAyABKAhSB2RlZ3JlZXNCDAoKX2ludHJpbnNpYyJDCgVUaW1lcxIYCgdzZWNvbmRzGAEgAygBUgdzZWNvbmRzEiAKC25hbm9zZWNvbmRzGAIgAygQUgtuYW5vc2Vjb25kcyKyAQoFRXJyb3ISGAoHbWVzc2FnZRgBIAEoCVIHbWVzc2FnZRJACg1pbnZhbGlkX2lucHV0GAIgASgLMhkucm90YW1lbmQudjEuSW52YWxpZElucHV0SABSDGludmFsaWRJbnB1dBJDCg5saW1pdF9leGNlZWRlZBgDIAEoCzIaLnJvdGFtZW5kLnYxLkxpbWl0RXhjZWVkZWRIAFINbGltaXRFeGNlZWRlZEIICgZyZWFzb24ijQEKDEludmFsaWRJbnB1dBIUCgVmaWVsZBgBIAEoCVIFZmllbGQSGQoFaW5kZXgYAiABKARIAFIFaW5kZXiIAQESFAoFY291bnQYAyABKARSBWNvdW50EhQKBWNhdXNlGAQgASgJUgVjYXVzZRIWCgZyZWFzb24YBSABKAlSBnJlYXNvbkIICgZfaW5kZXgieQoNTGltaXRFeGNlZWRlZBIYCgdzZXR0aW5nGAEgASgJUgdzZXR0aW5nEhgKB2FsbG93ZWQYAiABKARSB2FsbG93ZWQSHAoJcmVxdWVzdGVkGAMgASgEUglyZXF1ZXN0ZWQSFgoGcmVhc29uGAQgASgJUgZyZWFzb24q8AEKBEtpbmQSFAoQS0lORF9VTlNQRUNJRklFRBAAEg8KC0tJTkRfTUFUUklYEAESEQoNS0lORF9QT1NFXzNYNBACEhEKDUtJTkRfUE9TRV80WDQQAxISCg5LSU5EX1FVQVRfWFlaVxAEEhIKDktJTkRfUVVBVF9XWFlaEAUSDwoLS0lORF9ST1RWRUMQBhITCg9LSU5EX0FYSVNfQU5HTEUQBxIOCgpLSU5EX0dJQkJTEAgSDgoKS0lORF9BTkdMRRAJEg4KCktJTkRfRVVMRVIQChIMCghLSU5EX0xPRxALEg8KC0tJTkRfQ0FZTEVZEAwqyAIKBlN0YXR1cxIWChJTVEFUVVNfVU5TUEVDSUZJRUQQABINCglTVEFUVVNfT0sQARIUChBTVEFUVVNfUkVGTEVDVEVEEAISFAoQU1RBVFVTX0FNQklHVU9VUxADEhcKE1NUQVRVU19FWFRSQVBPTEFURUQQBBIOCgpTVEFUVVNfR0FQEAUSFAoQU1RBVFVTX09WRVJTSE9PVBAGEhgKFFNUQVRVU19OT1RfQ09OVkVSR0VEEAcSEgoOU1RBVFVTX0lOVkFMSUQQCBIVChFTVEFUVVNfQ09OVkVSR0lORxAJEhQKEFNUQVRVU19ESVNUVVJCRUQQChIbChdTVEFUVVNfV1JPTkdfQUNDRUxfVU5JVBALEhoKFlNUQVRVU19XUk9OR19HWVJPX1VOSVQQDBIYChRTVEFUVVNfQVhFU19ESVNBR1JFRRANKqEGCglEaWFnbm9zaXMSGQoVRElBR05PU0lTX1VOU1BFQ0lGSUVEEAASGQoVRElBR05PU0lTX0JPRFlfVFVSTkVEEAESFgoSRElBR05PU0lTX0lOVkVSVEVEEAISIgoeRElBR05PU0lTX09GRlNFVF9CRVlPTkRfU0VBUkNIEAMSHQoZRElBR05PU0lTX1NUUkVUQ0hfRFJPUFBFRBAEEh0KGURJQUdOT1NJU19UT09fRkVXX0lOTElFUlMQBRIZChVESUFHTk9TSVNfV1JPTkdfU0NBTEUQBhIaChZESUFHTk9TSVNfUk9XU19TSElGVEVEEAcSFgoSRElBR05PU0lTX09ORV9BWElTEAgSFgoSRElBR05PU0lTX05PX1RVUk5TEAkSGAoURElBR05PU0lTX09USEVSX0FYRVMQChIeChpESUFHTk9TSVNfVU5DQUxJQlJBVEVEX01BRxALEiQKIERJQUdOT1NJU19TVVNUQUlORURfQUNDRUxFUkFUSU9OEAwSFgoSRElBR05PU0lTX05PX05PUlRIEA0SFQoRRElBR05PU0lTX05PX0dOU1MQDhIcChhESUFHTk9TSVNfR05TU19ESVNBR1JFRVMQDxIeChpESUFHTk9TSVNfUVVBVEVSTklPTl9PUkRFUhAQEhsKF0RJQUdOT1NJU19ST1dTX1JFVkVSU0VEEBESFgoSRElBR05PU0lTX0dFT0RFVElDEBISHwobRElBR05PU0lTX01JU1JFQURfUk9UQVRJT05TEBMSGwoXRElBR05PU0lTX1JFVkVSU0VEX0FYSVMQFBIYChRESUFHTk9TSVNfU1RVQ0tfR1lSTxAVEhkKFURJQUdOT1NJU19TVFVDS19BQ0NFTBAWEhcKE0RJQUdOT1NJU19TVFVDS19NQUcQFxIYChRESUFHTk9TSVNfR1lST19XUkFQUxAYEhYKEkRJQUdOT1NJU19DTElQUElORxAZEh4KGkRJQUdOT1NJU19TRU5TT1JTX0RJU0FHUkVFEBoSHQoZRElBR05PU0lTX0RJU1RVUkJFRF9GSUVMRBAbKlIKCU9uSW52YWxpZBIaChZPTl9JTlZBTElEX1VOU1BFQ0lGSUVEEAASFAoQT05fSU5WQUxJRF9SQUlTRRABEhMKD09OX0lOVkFMSURfRkxBRxACYgZwcm90bzMK5xUKGXJvdGFtZW5kL3YxL2FsZ2VicmEucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8iPAoKQXhlc0NoYW5nZRIWCgZzb3VyY2UYASABKAlSBnNvdXJjZRIWCgZ0YXJnZXQYAiABKAlSBnRhcmdldCKyAgoOQ29udmVydFJlcXVlc3QSNAoJcm90YXRpb25zGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSGAoHaW52ZXJzZRgCIAEoCFIHaW52ZXJzZRI2Cgp3b3JsZF9heGVzGAMgASgLMhcucm90YW1lbmQudjEuQXhlc0NoYW5nZVIJd29ybGRBeGVzEjQKCWJvZHlfYXhlcxgEIAEoCzIXLnJvdGFtZW5kLnYxLkF4ZXNDaGFuZ2VSCGJvZHlBeGVzEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCKVAQoPQ29udmVydFJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIhCgxheGVzX2NoYW5nZWQYAiABKAhSC2F4ZXNDaGFuZ2VkEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIsABCg5Db21wb3NlUmVxdWVzdBIkCgFhGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFhEiQKAWIYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWISKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkInIKD0NvbXBvc2VSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMilQEKDEFwcGx5UmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIYCgd2ZWN0b3JzGAIgAygBUgd2ZWN0b3JzEjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCJWCg1BcHBseVJlc3BvbnNlEhgKB3ZlY3RvcnMYASADKAFSB3ZlY3RvcnMSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMixAEKDFBvd2VyUmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIaCghleHBvbmVudBgCIAMoAVIIZXhwb25lbnQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkInAKDVBvd2VyUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIpQBCg9EaXN0YW5jZVJlcXVlc3QSJAoBYRgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IBYRIkCgFiGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFiEjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCJVChBEaXN0YW5jZVJlc3BvbnNlEhQKBWFuZ2xlGAEgAygBUgVhbmdsZRIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyKuAQoOQmV0d2VlblJlcXVlc3QSDAoBdRgBIAMoAVIBdRIMCgF2GAIgAygBUgF2EhwKCWRpbWVuc2lvbhgDIAEoDVIJZGltZW5zaW9uEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCJyCg9CZXR3ZWVuUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIrMBChBEZWNvbXBvc2VSZXF1ZXN0EjIKCG1hdHJpY2VzGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghtYXRyaWNlcxI0CgZtZXRob2QYAiABKA4yHC5yb3RhbWVuZC52MS5EZWNvbXBvc2VNZXRob2RSBm1ldGhvZBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQimgEKEURlY29tcG9zZVJlc3BvbnNlEhYKBmFuZ2xlcxgBIAMoAVIGYW5nbGVzEhQKBWJhc2lzGAIgAygBUgViYXNpcxISCgRza2V3GAMgAygBUgRza2V3EhYKBnNoZWFycxgEIAMoAVIGc2hlYXJzEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIpIBCg1SYW5kb21SZXF1ZXN0EhQKBWNvdW50GAEgASgEUgVjb3VudBIcCglkaW1lbnNpb24YAiABKA1SCWRpbWVuc2lvbhIXCgRzZWVkGAMgASgESABSBHNlZWSIAQESKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCBwoFX3NlZWQicQoOUmFuZG9tUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzKsEBCg9EZWNvbXBvc2VNZXRob2QSIAocREVDT01QT1NFX01FVEhPRF9VTlNQRUNJRklFRBAAEhsKF0RFQ09NUE9TRV9NRVRIT0RfUExBTkVTEAESGwoXREVDT01QT1NFX01FVEhPRF9HSVZFTlMQAhIYChRERUNPTVBPU0VfTUVUSE9EX0xPRxADEhsKF0RFQ09NUE9TRV9NRVRIT0RfQ0FZTEVZEAQSGwoXREVDT01QT1NFX01FVEhPRF9TSEVBUlMQBWIGcHJvdG8zCrgPChtyb3RhbWVuZC92MS9hbGlnbm1lbnQucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8ikQUKDEFsaWduUmVxdWVzdBIWCgZzb3VyY2UYASADKAFSBnNvdXJjZRIWCgZ0YXJnZXQYAiADKAFSBnRhcmdldBIcCglkaW1lbnNpb24YAyABKA1SCWRpbWVuc2lvbhIWCgZjb3VudHMYBCADKAdSBmNvdW50cxItCgVtb2RlbBgFIAEoDjIXLnJvdGFtZW5kLnYxLkFsaWduTW9kZWxSBW1vZGVsEhgKB3dlaWdodHMYBiADKAFSB3dlaWdodHMSHAoJbm9ybWFsaXplGAcgASgIUglub3JtYWxpemUSLgoQaW5saWVyX3RocmVzaG9sZBgIIAEoAUgAUg9pbmxpZXJUaHJlc2hvbGSIAQESHgoKY292YXJpYW5jZRgJIAEoCFIKY292YXJpYW5jZRIZCgVzaWdtYRgKIAEoAUgBUgVzaWdtYYgBARJBChBzb3VyY2Vfcm90YXRpb25zGAsgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUg9zb3VyY2VSb3RhdGlvbnMSQQoQdGFyZ2V0X3JvdGF0aW9ucxgMIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IPdGFyZ2V0Um90YXRpb25zEiwKD21heF91bmNlcnRhaW50eRgNIAEoAUgCUg5tYXhVbmNlcnRhaW50eYgBARIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWRCEwoRX2lubGllcl90aHJlc2hvbGRCCAoGX3NpZ21hQhIKEF9tYXhfdW5jZXJ0YWludHkivQMKDUFsaWduUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEiAKC3RyYW5zbGF0aW9uGAIgAygBUgt0cmFuc2xhdGlvbhIUCgVzY2FsZRgDIAMoAVIFc2NhbGUSEgoEcm1zZBgEIAMoAVIEcm1zZBIbCgl3ZWFrX2F4aXMYBSADKAFSCHdlYWtBeGlzEh4KCmNvdmFyaWFuY2UYBiADKAFSCmNvdmFyaWFuY2USGAoHaW5saWVycxgHIAMoCFIHaW5saWVycxIgCgt1bmNlcnRhaW50eRgIIAMoAVILdW5jZXJ0YWludHkSNAoJZGlhZ25vc2lzGAkgAygOMhYucm90YW1lbmQudjEuRGlhZ25vc2lzUglkaWFnbm9zaXMSJwoPc3VnZ2VzdGVkX3NjYWxlGAogAygBUg5zdWdnZXN0ZWRTY2FsZRInCg9zdWdnZXN0ZWRfc2hpZnQYCyADKBBSDnN1Z2dlc3RlZFNoaWZ0EisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzItICCg5BdmVyYWdlUmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIWCgZjb3VudHMYAiADKAdSBmNvdW50cxIyCgZtZXRob2QYAyABKA4yGi5yb3RhbWVuZC52MS5BdmVyYWdlTWV0aG9kUgZtZXRob2QSGAoHd2VpZ2h0cxgEIAMoAVIHd2VpZ2h0cxIsCg9tYXhfdW5jZXJ0YWludHkYBSABKAFIAFIObWF4VW5jZXJ0YWludHmIAQESKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQhIKEF9tYXhfdW5jZXJ0YWludHkirAEKD0F2ZXJhZ2VSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SFgoGc3ByZWFkGAIgAygBUgZzcHJlYWQSIAoLdW5jZXJ0YWludHkYAyADKAFSC3VuY2VydGFpbnR5EisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzKosBCgpBbGlnbk1vZGVsEhsKF0FMSUdOX01PREVMX1VOU1BFQ0lGSUVEEAASFQoRQUxJR05fTU9ERUxfUklHSUQQARIaChZBTElHTl9NT0RFTF9TSU1JTEFSSVRZEAISGAoUQUxJR05fTU9ERUxfUk9UQVRJT04QAxITCg9BTElHTl9NT0RFTF9ZQVcQBCqDAQoNQXZlcmFnZU1ldGhvZBIeChpBVkVSQUdFX01FVEhPRF9VTlNQRUNJRklFRBAAEhoKFkFWRVJBR0VfTUVUSE9EX0NIT1JEQUwQARIbChdBVkVSQUdFX01FVEhPRF9HRU9ERVNJQxACEhkKFUFWRVJBR0VfTUVUSE9EX01FRElBThADYgZwcm90bzMK3BcKHXJvdGFtZW5kL3YxL2NhbGlicmF0aW9uLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvItYDChBDYWxpYnJhdGVSZXF1ZXN0EisKB3RpbWVzX2EYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IGdGltZXNBEjcKC3JvdGF0aW9uc19hGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgpyb3RhdGlvbnNBEisKB3RpbWVzX2IYAyABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IGdGltZXNCEjcKC3JvdGF0aW9uc19iGAQgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgpyb3RhdGlvbnNCEiIKCm1heF9vZmZzZXQYBSABKAFIAFIJbWF4T2Zmc2V0iAEBEiwKD21heF91bmNlcnRhaW50eRgGIAEoAUgBUg5tYXhVbmNlcnRhaW50eYgBARIzCgVtb2RlbBgHIAEoDjIdLnJvdGFtZW5kLnYxLkNhbGlicmF0aW9uTW9kZWxSBW1vZGVsEh8KC2Nsb2NrX2RyaWZ0GAggASgIUgpjbG9ja0RyaWZ0EisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0Qg0KC19tYXhfb2Zmc2V0QhIKEF9tYXhfdW5jZXJ0YWludHkihwIKFUNhbGlicmF0ZVBhaXJzUmVxdWVzdBIkCgFhGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFhEiQKAWIYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWISMwoFbW9kZWwYAyABKA4yHS5yb3RhbWVuZC52MS5DYWxpYnJhdGlvbk1vZGVsUgVtb2RlbBIsCg9tYXhfdW5jZXJ0YWludHkYBCABKAFIAFIObWF4VW5jZXJ0YWludHmIAQESKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCEgoQX21heF91bmNlcnRhaW50eSL9AgoUQ2FsaWJyYXRlR3lyb1JlcXVlc3QSKAoFdGltZXMYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSEgoEZ3lybxgCIAMoAVIEZ3lybxIrCgd0aW1lc19iGAMgASgLMhIucm90YW1lbmQudjEuVGltZXNSBnRpbWVzQhI3Cgtyb3RhdGlvbnNfYhgEIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IKcm90YXRpb25zQhIiCgptYXhfb2Zmc2V0GAUgASgBSABSCW1heE9mZnNldIgBARIsCg9tYXhfdW5jZXJ0YWludHkYBiABKAFIAVIObWF4VW5jZXJ0YWludHmIAQESHwoLY2xvY2tfZHJpZnQYByABKAhSCmNsb2NrRHJpZnQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCDQoLX21heF9vZmZzZXRCEgoQX21heF91bmNlcnRhaW50eSK+CQoRQ2FsaWJyYXRlUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEj0KDndvcmxkX3JvdGF0aW9uGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUg13b3JsZFJvdGF0aW9uEh8KC3RpbWVfb2Zmc2V0GAMgASgBUgp0aW1lT2Zmc2V0EhsKCXJtc19lcnJvchgEIAEoAVIIcm1zRXJyb3ISGwoJd2Vha19heGlzGAUgAygBUgh3ZWFrQXhpcxIeCgpjb3ZhcmlhbmNlGAYgAygBUgpjb3ZhcmlhbmNlEiUKC3VuY2VydGFpbnR5GAcgASgBSABSC3VuY2VydGFpbnR5iAEBEhgKB2lubGllcnMYCCADKAhSB2lubGllcnMSNAoJZGlhZ25vc2lzGAkgASgOMhYucm90YW1lbmQudjEuRGlhZ25vc2lzUglkaWFnbm9zaXMSLgoQc3VnZ2VzdGVkX29mZnNldBgKIAEoAUgBUg9zdWdnZXN0ZWRPZmZzZXSIAQESLAoPc3VnZ2VzdGVkX3NjYWxlGAsgASgBSAJSDnN1Z2dlc3RlZFNjYWxliAEBEiwKD3N1Z2dlc3RlZF9zaGlmdBgMIAEoEUgDUg5zdWdnZXN0ZWRTaGlmdIgBARI7Chd0aW1lX29mZnNldF91bmNlcnRhaW50eRgNIAEoAUgEUhV0aW1lT2Zmc2V0VW5jZXJ0YWludHmIAQESJAoLY2xvY2tfZHJpZnQYDiABKAFIBVIKY2xvY2tEcmlmdIgBARIrCgZzdGF0dXMYDyABKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cxIgCgt0cmFuc2xhdGlvbhgQIAMoAVILdHJhbnNsYXRpb24SKwoRd29ybGRfdHJhbnNsYXRpb24YESADKAFSEHdvcmxkVHJhbnNsYXRpb24SPAoXdHJhbnNsYXRpb25fdW5jZXJ0YWludHkYEiABKAFIBlIWdHJhbnNsYXRpb25VbmNlcnRhaW50eYgBARIyChV3ZWFrX3RyYW5zbGF0aW9uX2F4aXMYEyADKAFSE3dlYWtUcmFuc2xhdGlvbkF4aXMSNwoVdHJhbnNsYXRpb25fcm1zX2Vycm9yGBQgASgBSAdSE3RyYW5zbGF0aW9uUm1zRXJyb3KIAQESGQoFc2NhbGUYFSABKAFICFIFc2NhbGWIAQESEgoEYmlhcxgWIAMoAVIEYmlhcxIwChFzdWdnZXN0ZWRfcmVhZGluZxgXIAEoCUgJUhBzdWdnZXN0ZWRSZWFkaW5niAEBQg4KDF91bmNlcnRhaW50eUITChFfc3VnZ2VzdGVkX29mZnNldEISChBfc3VnZ2VzdGVkX3NjYWxlQhIKEF9zdWdnZXN0ZWRfc2hpZnRCGgoYX3RpbWVfb2Zmc2V0X3VuY2VydGFpbnR5Qg4KDF9jbG9ja19kcmlmdEIaChhfdHJhbnNsYXRpb25fdW5jZXJ0YWludHlCGAoWX3RyYW5zbGF0aW9uX3Jtc19lcnJvckIICgZfc2NhbGVCFAoSX3N1Z2dlc3RlZF9yZWFkaW5nInsKE0NhbGlicmF0ZU1hZ1JlcXVlc3QSEAoDbWFnGAEgAygBUgNtYWcSKAoFdGltZXMYAiABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSEgoEZ3lybxgDIAMoAVIEZ3lybxIUCgVhY2NlbBgEIAMoAVIFYWNjZWwi0wIKFENhbGlicmF0ZU1hZ1Jlc3BvbnNlEhYKBm9mZnNldBgBIAMoAVIGb2Zmc2V0EhYKBm1hdHJpeBgCIAMoAVIGbWF0cml4EiAKC3VuY2VydGFpbnR5GAMgASgBUgt1bmNlcnRhaW50eRIbCgl3ZWFrX2F4aXMYBCADKAFSCHdlYWtBeGlzEiUKDmZpZWxkX3N0cmVuZ3RoGAUgASgBUg1maWVsZFN0cmVuZ3RoEhsKCXJtc19lcnJvchgGIAEoAVIIcm1zRXJyb3ISNAoJZGlhZ25vc2lzGAcgASgOMhYucm90YW1lbmQudjEuRGlhZ25vc2lzUglkaWFnbm9zaXMSJQoOc3VnZ2VzdGVkX2F4ZXMYCCABKAlSDXN1Z2dlc3RlZEF4ZXMSKwoGc3RhdHVzGA8gASgOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqlAEKEENhbGlicmF0aW9uTW9kZWwSIQodQ0FMSUJSQVRJT05fTU9ERUxfVU5TUEVDSUZJRUQQABIeChpDQUxJQlJBVElPTl9NT0RFTF9ST1RBVElPThABEhsKF0NBTElCUkFUSU9OX01PREVMX1JJR0lEEAISIAocQ0FMSUJSQVRJT05fTU9ERUxfU0lNSUxBUklUWRADYgZwcm90bzMK+RAKGHJvdGFtZW5kL3YxL3Nlcmllcy5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byLOAwoSSW50ZXJwb2xhdGVSZXF1ZXN0EigKBXRpbWVzGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBXRpbWVzEjQKCXJvdGF0aW9ucxgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEiIKAmF0GAMgASgLMhIucm90YW1lbmQudjEuVGltZXNSAmF0EjYKBm1ldGhvZBgEIAEoDjIeLnJvdGFtZW5kLnYxLkludGVycG9sYXRlTWV0aG9kUgZtZXRob2QSLgoHb3V0c2lkZRgFIAEoDjIULnJvdGFtZW5kLnYxLk91dHNpZGVSB291dHNpZGUSHAoHbWF4X2dhcBgGIAEoAUgAUgZtYXhHYXCIAQESHAoJcG9zaXRpb25zGAcgAygBUglwb3NpdGlvbnMSIAoLZGVyaXZhdGl2ZXMYCCABKAhSC2Rlcml2YXRpdmVzEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEIKCghfbWF4X2dhcCLwAQoTSW50ZXJwb2xhdGVSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SGgoIcG9zaXRpb24YAiADKAFSCHBvc2l0aW9uEikKEGFuZ3VsYXJfdmVsb2NpdHkYAyADKAFSD2FuZ3VsYXJWZWxvY2l0eRIxChRhbmd1bGFyX2FjY2VsZXJhdGlvbhgEIAMoAVITYW5ndWxhckFjY2VsZXJhdGlvbhIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyLmAQoMU2xlcnBSZXF1ZXN0EiwKBXN0YXJ0GAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgVzdGFydBIoCgNlbmQYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSA2VuZBIaCghmcmFjdGlvbhgDIAMoAVIIZnJhY3Rpb24SKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkInAKDVNsZXJwUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIoMDChBJbnRlZ3JhdGVSZXF1ZXN0EigKBXRpbWVzGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBXRpbWVzEhgKB3NhbXBsZXMYAiADKAFSB3NhbXBsZXMSKwoEa2luZBgDIAEoDjIXLnJvdGFtZW5kLnYxLlNhbXBsZUtpbmRSBGtpbmQSKAoFZnJhbWUYBCABKA4yEi5yb3RhbWVuZC52MS5GcmFtZVIFZnJhbWUSMAoHaW5pdGlhbBgFIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IHaW5pdGlhbBIUCgVzdGF0ZRgGIAEoDFIFc3RhdGUSEgoEYmlhcxgHIAMoAVIEYmlhcxIcCgdtYXhfZ2FwGAggASgBSABSBm1heEdhcIgBARIhCgxzdGF0ZV93YW50ZWQYCSADKAhSC3N0YXRlV2FudGVkEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0QgoKCF9tYXhfZ2FwItEBChFJbnRlZ3JhdGVSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SFAoFc3RhdGUYAiABKAxSBXN0YXRlEhgKB3NlZ21lbnQYAyADKAdSB3NlZ21lbnQSKwoGc3RhdGVzGAQgASgLMhMucm90YW1lbmQudjEuU3RhdGVzUgZzdGF0ZXMSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiIAoGU3RhdGVzEhYKBnZhbHVlcxgBIAMoDFIGdmFsdWVzKpIBChFJbnRlcnBvbGF0ZU1ldGhvZBIiCh5JTlRFUlBPTEFURV9NRVRIT0RfVU5TUEVDSUZJRUQQABIcChhJTlRFUlBPTEFURV9NRVRIT0RfU0xFUlAQARIcChhJTlRFUlBPTEFURV9NRVRIT0RfQ1VCSUMQAhIdChlJTlRFUlBPTEFURV9NRVRIT0RfU1BMSU5FEAMqYQoHT3V0c2lkZRIXChNPVVRTSURFX1VOU1BFQ0lGSUVEEAASEQoNT1VUU0lERV9SQUlTRRABEhEKDU9VVFNJREVfQ0xBTVAQAhIXChNPVVRTSURFX0VYVFJBUE9MQVRFEAMqWgoKU2FtcGxlS2luZBIbChdTQU1QTEVfS0lORF9VTlNQRUNJRklFRBAAEhQKEFNBTVBMRV9LSU5EX1JBVEUQARIZChVTQU1QTEVfS0lORF9JTkNSRU1FTlQQAio/CgVGcmFtZRIVChFGUkFNRV9VTlNQRUNJRklFRBAAEg4KCkZSQU1FX0JPRFkQARIPCgtGUkFNRV9XT1JMRBACYgZwcm90bzMK7QsKGHJvdGFtZW5kL3YxL2Z1c2lvbi5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90bxoYcm90YW1lbmQvdjEvc2VyaWVzLnByb3RvIucGCgtGdXNlUmVxdWVzdBIoCgV0aW1lcxgBIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgV0aW1lcxISCgRneXJvGAIgAygBUgRneXJvEhQKBWFjY2VsGAMgAygBUgVhY2NlbBIQCgNtYWcYBCADKAFSA21hZxIoCgV3b3JsZBgFIAEoDjISLnJvdGFtZW5kLnYxLldvcmxkUgV3b3JsZBIrCgZtb3Rpb24YBiABKA4yEy5yb3RhbWVuZC52MS5Nb3Rpb25SBm1vdGlvbhIWCgZzbW9vdGgYByABKAhSBnNtb290aBIwCgdpbml0aWFsGAggASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgdpbml0aWFsEhQKBXN0YXRlGAkgASgMUgVzdGF0ZRIcCgdtYXhfZ2FwGAogASgBSABSBm1heEdhcIgBARIhCgxzdGF0ZV93YW50ZWQYCyADKAhSC3N0YXRlV2FudGVkEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZBIxCgpnbnNzX3RpbWVzGBAgASgLMhIucm90YW1lbmQudjEuVGltZXNSCWduc3NUaW1lcxIjCg1nbnNzX3ZlbG9jaXR5GBEgAygBUgxnbnNzVmVsb2NpdHkSHQoKZ25zc19zaWdtYRgSIAMoAVIJZ25zc1NpZ21hEh0KCm1hZ19vZmZzZXQYEyADKAFSCW1hZ09mZnNldBIdCgptYWdfbWF0cml4GBQgAygBUgltYWdNYXRyaXgSLAoPbWFnX3VuY2VydGFpbnR5GBUgASgBSAFSDm1hZ1VuY2VydGFpbnR5iAEBEjgKGGVzdGltYXRlX21hZ19jYWxpYnJhdGlvbhgWIAEoCFIWZXN0aW1hdGVNYWdDYWxpYnJhdGlvbhIlCgtkZWNsaW5hdGlvbhgXIAEoAUgCUgtkZWNsaW5hdGlvbogBARIiCgxhY2NlbGVyYXRpb24YGCABKAhSDGFjY2VsZXJhdGlvbkIKCghfbWF4X2dhcEISChBfbWFnX3VuY2VydGFpbnR5Qg4KDF9kZWNsaW5hdGlvbiKYAwoMRnVzZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIUCgVzdGF0ZRgCIAEoDFIFc3RhdGUSEgoEYmlhcxgDIAMoAVIEYmlhcxIrCgZzdGF0ZXMYBCABKAsyEy5yb3RhbWVuZC52MS5TdGF0ZXNSBnN0YXRlcxIpChB0aWx0X3VuY2VydGFpbnR5GAUgAygBUg90aWx0VW5jZXJ0YWludHkSLwoTaGVhZGluZ191bmNlcnRhaW50eRgGIAMoAVISaGVhZGluZ1VuY2VydGFpbnR5EjQKCWRpYWdub3NpcxgHIAMoDjIWLnJvdGFtZW5kLnYxLkRpYWdub3Npc1IJZGlhZ25vc2lzEiIKDGFjY2VsZXJhdGlvbhgIIAMoAVIMYWNjZWxlcmF0aW9uEhoKCHJldmlzaW9uGAkgASgNUghyZXZpc2lvbhIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyo8CgVXb3JsZBIVChFXT1JMRF9VTlNQRUNJRklFRBAAEg0KCVdPUkxEX0VOVRABEg0KCVdPUkxEX05FRBACKkUKBk1vdGlvbhIWChJNT1RJT05fVU5TUEVDSUZJRUQQABIPCgtNT1RJT05fRlJFRRABEhIKDk1PVElPTl9WRUhJQ0xFEAJiBnByb3RvMwqZBQoYcm90YW1lbmQvdjEvZ3JhcGhzLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvIoQCChBSZWNvbmNpbGVSZXF1ZXN0EhQKBWVkZ2VzGAEgAygQUgVlZGdlcxI0Cglyb3RhdGlvbnMYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIYCgd3ZWlnaHRzGAMgAygBUgd3ZWlnaHRzEhgKB3RydXN0ZWQYBCADKAhSB3RydXN0ZWQSLgoQaW5saWVyX3RocmVzaG9sZBgFIAEoAUgAUg9pbmxpZXJUaHJlc2hvbGSIAQESKwoGb3V0cHV0GAYgASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCEwoRX2lubGllcl90aHJlc2hvbGQixgIKEVJlY29uY2lsZVJlc3BvbnNlEhQKBW5vZGVzGAEgAygQUgVub2RlcxIyCghyb3RhdGlvbhgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGAMgAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMSHAoJY29tcG9uZW50GAQgAygHUgljb21wb25lbnQSGgoIcmVzaWR1YWwYBSADKAFSCHJlc2lkdWFsEhgKB2lubGllcnMYBiADKAhSB2lubGllcnMSEgoEY29zdBgHIAEoAVIEY29zdBIcCgljZXJ0aWZpZWQYCCABKAhSCWNlcnRpZmllZBI0CglkaWFnbm9zaXMYCSABKA4yFi5yb3RhbWVuZC52MS5EaWFnbm9zaXNSCWRpYWdub3Npc2IGcHJvdG8zCqkNChxyb3RhbWVuZC92MS9wcm9qZWN0aW9uLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvIvYBCg5Qcm9qZWN0UmVxdWVzdBIyCghtYXRyaWNlcxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIbWF0cmljZXMSMgoGbWV0aG9kGAIgASgOMhoucm90YW1lbmQudjEuUHJvamVjdE1ldGhvZFIGbWV0aG9kEhgKB3N0cmV0Y2gYAyABKAhSB3N0cmV0Y2gSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIqgBCg9Qcm9qZWN0UmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEhoKCGRpc3RhbmNlGAIgAygBUghkaXN0YW5jZRIYCgdzdHJldGNoGAMgAygBUgdzdHJldGNoEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIosDCg1SZXBhaXJSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEjEKBm1ldGhvZBgCIAEoDjIZLnJvdGFtZW5kLnYxLlJlcGFpck1ldGhvZFIGbWV0aG9kEiEKCXRvbGVyYW5jZRgDIAEoAUgAUgl0b2xlcmFuY2WIAQESIAoJbWF4X2RyaWZ0GAQgASgBSAFSCG1heERyaWZ0iAEBEh4KCmNvbnRpbnVvdXMYBSABKAhSCmNvbnRpbnVvdXMSFgoGY291bnRzGAYgAygHUgZjb3VudHMSFAoFc3RhdGUYByABKAxSBXN0YXRlEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEIMCgpfdG9sZXJhbmNlQgwKCl9tYXhfZHJpZnQivQEKDlJlcGFpclJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIUCgVkcmlmdBgCIAMoAVIFZHJpZnQSHgoKY29ycmVjdGlvbhgDIAMoAVIKY29ycmVjdGlvbhIUCgVzdGF0ZRgEIAEoDFIFc3RhdGUSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMirAEKDkluc3BlY3RSZXF1ZXN0EjIKCG1hdHJpY2VzGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghtYXRyaWNlcxIhCgl0b2xlcmFuY2UYAiABKAFIAFIJdG9sZXJhbmNliAEBEjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEIMCgpfdG9sZXJhbmNlIpcBCg9JbnNwZWN0UmVzcG9uc2USFAoFZHJpZnQYASADKAFSBWRyaWZ0EiAKC2RldGVybWluYW50GAIgAygBUgtkZXRlcm1pbmFudBIfCgtpc19yb3RhdGlvbhgDIAMoCFIKaXNSb3RhdGlvbhIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyqZAQoNUHJvamVjdE1ldGhvZBIeChpQUk9KRUNUX01FVEhPRF9VTlNQRUNJRklFRBAAEhcKE1BST0pFQ1RfTUVUSE9EX0FVVE8QARIWChJQUk9KRUNUX01FVEhPRF9TVkQQAhIYChRQUk9KRUNUX01FVEhPRF9QT0xBUhADEh0KGVBST0pFQ1RfTUVUSE9EX1FVQVRFUk5JT04QBCqCAQoMUmVwYWlyTWV0aG9kEh0KGVJFUEFJUl9NRVRIT0RfVU5TUEVDSUZJRUQQABIZChVSRVBBSVJfTUVUSE9EX0NMT1NFU1QQARIeChpSRVBBSVJfTUVUSE9EX0dSQU1fU0NITUlEVBACEhgKFFJFUEFJUl9NRVRIT0RfQkpPUkNLEANiBnByb3RvMwrzBgoZcm90YW1lbmQvdjEvc3RyZWFtcy5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90bxoYcm90YW1lbmQvdjEvZnVzaW9uLnByb3RvGhxyb3RhbWVuZC92MS9wcm9qZWN0aW9uLnByb3RvGhhyb3RhbWVuZC92MS9zZXJpZXMucHJvdG8iZQoTUmVwYWlyU3RyZWFtUmVxdWVzdBI0CgdyZXF1ZXN0GAEgASgLMhoucm90YW1lbmQudjEuUmVwYWlyUmVxdWVzdFIHcmVxdWVzdBIYCgdyZXN0YXJ0GAIgASgIUgdyZXN0YXJ0IocBChRSZXBhaXJTdHJlYW1SZXNwb25zZRI5CghyZXNwb25zZRgBIAEoCzIbLnJvdGFtZW5kLnYxLlJlcGFpclJlc3BvbnNlSABSCHJlc3BvbnNlEioKBWVycm9yGAIgASgLMhIucm90YW1lbmQudjEuRXJyb3JIAFIFZXJyb3JCCAoGcmVzdWx0ImsKFkludGVncmF0ZVN0cmVhbVJlcXVlc3QSNwoHcmVxdWVzdBgBIAEoCzIdLnJvdGFtZW5kLnYxLkludGVncmF0ZVJlcXVlc3RSB3JlcXVlc3QSGAoHcmVzdGFydBgCIAEoCFIHcmVzdGFydCKNAQoXSW50ZWdyYXRlU3RyZWFtUmVzcG9uc2USPAoIcmVzcG9uc2UYASABKAsyHi5yb3RhbWVuZC52MS5JbnRlZ3JhdGVSZXNwb25zZUgAUghyZXNwb25zZRIqCgVlcnJvchgCIAEoCzISLnJvdGFtZW5kLnYxLkVycm9ySABSBWVycm9yQggKBnJlc3VsdCJhChFGdXNlU3RyZWFtUmVxdWVzdBIyCgdyZXF1ZXN0GAEgASgLMhgucm90YW1lbmQudjEuRnVzZVJlcXVlc3RSB3JlcXVlc3QSGAoHcmVzdGFydBgCIAEoCFIHcmVzdGFydCKDAQoSRnVzZVN0cmVhbVJlc3BvbnNlEjcKCHJlc3BvbnNlGAEgASgLMhkucm90YW1lbmQudjEuRnVzZVJlc3BvbnNlSABSCHJlc3BvbnNlEioKBWVycm9yGAIgASgLMhIucm90YW1lbmQudjEuRXJyb3JIAFIFZXJyb3JCCAoGcmVzdWx0YgZwcm90bzMK4RAKGXJvdGFtZW5kL3YxL3NlcnZpY2UucHJvdG8SC3JvdGFtZW5kLnYxGhlyb3RhbWVuZC92MS9hbGdlYnJhLnByb3RvGhtyb3RhbWVuZC92MS9hbGlnbm1lbnQucHJvdG8aHXJvdGFtZW5kL3YxL2NhbGlicmF0aW9uLnByb3RvGhhyb3RhbWVuZC92MS9mdXNpb24ucHJvdG8aGHJvdGFtZW5kL3YxL2dyYXBocy5wcm90bxoccm90YW1lbmQvdjEvcHJvamVjdGlvbi5wcm90bxoYcm90YW1lbmQvdjEvc2VyaWVzLnByb3RvGhlyb3RhbWVuZC92MS9zdHJlYW1zLnByb3RvMtAOCg9Sb3RhdGlvblNlcnZpY2USRAoHUHJvamVjdBIbLnJvdGFtZW5kLnYxLlByb2plY3RSZXF1ZXN0Ghwucm90YW1lbmQudjEuUHJvamVjdFJlc3BvbnNlEkEKBlJlcGFpchIaLnJvdGFtZW5kLnYxLlJlcGFpclJlcXVlc3QaGy5yb3RhbWVuZC52MS5SZXBhaXJSZXNwb25zZRJECgdJbnNwZWN0Ehsucm90YW1lbmQudjEuSW5zcGVjdFJlcXVlc3QaHC5yb3RhbWVuZC52MS5JbnNwZWN0UmVzcG9uc2USPgoFQWxpZ24SGS5yb3RhbWVuZC52MS5BbGlnblJlcXVlc3QaGi5yb3RhbWVuZC52MS5BbGlnblJlc3BvbnNlEkQKB0F2ZXJhZ2USGy5yb3RhbWVuZC52MS5BdmVyYWdlUmVxdWVzdBocLnJvdGFtZW5kLnYxLkF2ZXJhZ2VSZXNwb25zZRJECgdDb252ZXJ0Ehsucm90YW1lbmQudjEuQ29udmVydFJlcXVlc3QaHC5yb3RhbWVuZC52MS5Db252ZXJ0UmVzcG9uc2USRAoHQ29tcG9zZRIbLnJvdGFtZW5kLnYxLkNvbXBvc2VSZXF1ZXN0Ghwucm90YW1lbmQudjEuQ29tcG9zZVJlc3BvbnNlEj4KBUFwcGx5Ehkucm90YW1lbmQudjEuQXBwbHlSZXF1ZXN0Ghoucm90YW1lbmQudjEuQXBwbHlSZXNwb25zZRI+CgVQb3dlchIZLnJvdGFtZW5kLnYxLlBvd2VyUmVxdWVzdBoaLnJvdGFtZW5kLnYxLlBvd2VyUmVzcG9uc2USRwoIRGlzdGFuY2USHC5yb3RhbWVuZC52MS5EaXN0YW5jZVJlcXVlc3QaHS5yb3RhbWVuZC52MS5EaXN0YW5jZVJlc3BvbnNlEkQKB0JldHdlZW4SGy5yb3RhbWVuZC52MS5CZXR3ZWVuUmVxdWVzdBocLnJvdGFtZW5kLnYxLkJldHdlZW5SZXNwb25zZRJKCglEZWNvbXBvc2USHS5yb3RhbWVuZC52MS5EZWNvbXBvc2VSZXF1ZXN0Gh4ucm90YW1lbmQudjEuRGVjb21wb3NlUmVzcG9uc2USQQoGUmFuZG9tEhoucm90YW1lbmQudjEuUmFuZG9tUmVxdWVzdBobLnJvdGFtZW5kLnYxLlJhbmRvbVJlc3BvbnNlElAKC0ludGVycG9sYXRlEh8ucm90YW1lbmQudjEuSW50ZXJwb2xhdGVSZXF1ZXN0GiAucm90YW1lbmQudjEuSW50ZXJwb2xhdGVSZXNwb25zZRI+CgVTbGVycBIZLnJvdGFtZW5kLnYxLlNsZXJwUmVxdWVzdBoaLnJvdGFtZW5kLnYxLlNsZXJwUmVzcG9uc2USSgoJSW50ZWdyYXRlEh0ucm90YW1lbmQudjEuSW50ZWdyYXRlUmVxdWVzdBoeLnJvdGFtZW5kLnYxLkludGVncmF0ZVJlc3BvbnNlEjsKBEZ1c2USGC5yb3RhbWVuZC52MS5GdXNlUmVxdWVzdBoZLnJvdGFtZW5kLnYxLkZ1c2VSZXNwb25zZRJKCglDYWxpYnJhdGUSHS5yb3RhbWVuZC52MS5DYWxpYnJhdGVSZXF1ZXN0Gh4ucm90YW1lbmQudjEuQ2FsaWJyYXRlUmVzcG9uc2USVAoOQ2FsaWJyYXRlUGFpcnMSIi5yb3RhbWVuZC52MS5DYWxpYnJhdGVQYWlyc1JlcXVlc3QaHi5yb3RhbWVuZC52MS5DYWxpYnJhdGVSZXNwb25zZRJSCg1DYWxpYnJhdGVHeXJvEiEucm90YW1lbmQudjEuQ2FsaWJyYXRlR3lyb1JlcXVlc3QaHi5yb3RhbWVuZC52MS5DYWxpYnJhdGVSZXNwb25zZRJTCgxDYWxpYnJhdGVNYWcSIC5yb3RhbWVuZC52MS5DYWxpYnJhdGVNYWdSZXF1ZXN0GiEucm90YW1lbmQudjEuQ2FsaWJyYXRlTWFnUmVzcG9uc2USSgoJUmVjb25jaWxlEh0ucm90YW1lbmQudjEuUmVjb25jaWxlUmVxdWVzdBoeLnJvdGFtZW5kLnYxLlJlY29uY2lsZVJlc3BvbnNlElcKDFJlcGFpclN0cmVhbRIgLnJvdGFtZW5kLnYxLlJlcGFpclN0cmVhbVJlcXVlc3QaIS5yb3RhbWVuZC52MS5SZXBhaXJTdHJlYW1SZXNwb25zZSgBMAESYAoPSW50ZWdyYXRlU3RyZWFtEiMucm90YW1lbmQudjEuSW50ZWdyYXRlU3RyZWFtUmVxdWVzdBokLnJvdGFtZW5kLnYxLkludGVncmF0ZVN0cmVhbVJlc3BvbnNlKAEwARJRCgpGdXNlU3RyZWFtEh4ucm90YW1lbmQudjEuRnVzZVN0cmVhbVJlcXVlc3QaHy5yb3RhbWVuZC52MS5GdXNlU3RyZWFtUmVzcG9uc2UoATABYgZwcm90bzM=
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
