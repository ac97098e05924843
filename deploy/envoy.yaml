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
                      proto_descriptor_bin: CmwKGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8SD2dvb2dsZS5wcm90b2J1ZiI2CgNBbnkSGQoIdHlwZV91cmwYASABKAlSB3R5cGVVcmwSFAoFdmFsdWUYAiABKAxSBXZhbHVlYgZwcm90bzMKdQoeZ29vZ2xlL3Byb3RvYnVmL2R1cmF0aW9uLnByb3RvEg9nb29nbGUucHJvdG9idWYiOgoIRHVyYXRpb24SGAoHc2Vjb25kcxgBIAEoA1IHc2Vjb25kcxIUCgVuYW5vcxgCIAEoBVIFbmFub3NiBnByb3RvMwqYAQoXZ29vZ2xlL3JwYy9zdGF0dXMucHJvdG8SCmdvb2dsZS5ycGMaGWdvb2dsZS9wcm90b2J1Zi9hbnkucHJvdG8iTgoGU3RhdHVzEgwKBGNvZGUYASABKAUSDwoHbWVzc2FnZRgCIAEoCRIlCgdkZXRhaWxzGAMgAygLMhQuZ29vZ2xlLnByb3RvYnVmLkFueWIGcHJvdG8zCq0DCh5nb29nbGUvcnBjL2Vycm9yX2RldGFpbHMucHJvdG8SCmdvb2dsZS5ycGMaHmdvb2dsZS9wcm90b2J1Zi9kdXJhdGlvbi5wcm90byKTAQoJRXJyb3JJbmZvEg4KBnJlYXNvbhgBIAEoCRIOCgZkb21haW4YAiABKAkSNQoIbWV0YWRhdGEYAyADKAsyIy5nb29nbGUucnBjLkVycm9ySW5mby5NZXRhZGF0YUVudHJ5Gi8KDU1ldGFkYXRhRW50cnkSCwoDa2V5GAEgASgJEg0KBXZhbHVlGAIgASgJOgI4ASI7CglSZXRyeUluZm8SLgoLcmV0cnlfZGVsYXkYASABKAsyGS5nb29nbGUucHJvdG9idWYuRHVyYXRpb24igwEKCkJhZFJlcXVlc3QSPwoQZmllbGRfdmlvbGF0aW9ucxgBIAMoCzIlLmdvb2dsZS5ycGMuQmFkUmVxdWVzdC5GaWVsZFZpb2xhdGlvbho0Cg5GaWVsZFZpb2xhdGlvbhINCgVmaWVsZBgBIAEoCRITCgtkZXNjcmlwdGlvbhgCIAEoCWIGcHJvdG8zCtYQChhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8SC3JvdGFtZW5kLnYxIlAKCVJvdGF0aW9ucxIrCgZmb3JtYXQYASABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBmZvcm1hdBIWCgZ2YWx1ZXMYAiADKAFSBnZhbHVlcyKBAQoGRm9ybWF0EiUKBGtpbmQYASABKA4yES5yb3RhbWVuZC52MS5LaW5kUgRraW5kEhwKCWRpbWVuc2lvbhgCIAEoDVIJZGltZW5zaW9uEjIKBWV1bGVyGAMgASgLMhwucm90YW1lbmQudjEuRXVsZXJDb252ZW50aW9uUgVldWxlciJwCg9FdWxlckNvbnZlbnRpb24SEgoEYXhlcxgBIAEoCVIEYXhlcxIhCglpbnRyaW5zaWMYAiABKAhIAFIJaW50cmluc2ljiAEBEhgKB2RlZ3JlZXMYAyABKAhSB2RlZ3JlZXNCDAoKX2ludHJpbnNpYyJDCgVUaW1lcxIYCgdzZWNvbmRzGAEgAygBUgdzZWNvbmRzEiAKC25hbm9zZWNvbmRzGAIgAygQUgtuYW5vc2Vjb25kcyKyAQoFRXJyb3ISGAoHbWVzc2FnZRgBIAEoCVIHbWVzc2FnZRJACg1pbnZhbGlkX2lucHV0GAIgASgLMhkucm90YW1lbmQudjEuSW52YWxpZElucHV0SABSDGludmFsaWRJbnB1dBJDCg5saW1pdF9leGNlZWRlZBgDIAEoCzIaLnJvdGFtZW5kLnYxLkxpbWl0RXhjZWVkZWRIAFINbGltaXRFeGNlZWRlZEIICgZyZWFzb24ijQEKDEludmFsaWRJbnB1dBIUCgVmaWVsZBgBIAEoCVIFZmllbGQSGQoFaW5kZXgYAiABKARIAFIFaW5kZXiIAQESFAoFY291bnQYAyABKARSBWNvdW50EhQKBWNhdXNlGAQgASgJUgVjYXVzZRIWCgZyZWFzb24YBSABKAlSBnJlYXNvbkIICgZfaW5kZXgieQoNTGltaXRFeGNlZWRlZBIYCgdzZXR0aW5nGAEgASgJUgdzZXR0aW5nEhgKB2FsbG93ZWQYAiABKARSB2FsbG93ZWQSHAoJcmVxdWVzdGVkGAMgASgEUglyZXF1ZXN0ZWQSFgoGcmVhc29uGAQgASgJUgZyZWFzb24q8AEKBEtpbmQSFAoQS0lORF9VTlNQRUNJRklFRBAAEg8KC0tJTkRfTUFUUklYEAESEQoNS0lORF9QT1NFXzNYNBACEhEKDUtJTkRfUE9TRV80WDQQAxISCg5LSU5EX1FVQVRfWFlaVxAEEhIKDktJTkRfUVVBVF9XWFlaEAUSDwoLS0lORF9ST1RWRUMQBhITCg9LSU5EX0FYSVNfQU5HTEUQBxIOCgpLSU5EX0dJQkJTEAgSDgoKS0lORF9BTkdMRRAJEg4KCktJTkRfRVVMRVIQChIMCghLSU5EX0xPRxALEg8KC0tJTkRfQ0FZTEVZEAwqyAIKBlN0YXR1cxIWChJTVEFUVVNfVU5TUEVDSUZJRUQQABINCglTVEFUVVNfT0sQARIUChBTVEFUVVNfUkVGTEVDVEVEEAISFAoQU1RBVFVTX0FNQklHVU9VUxADEhcKE1NUQVRVU19FWFRSQVBPTEFURUQQBBIOCgpTVEFUVVNfR0FQEAUSFAoQU1RBVFVTX09WRVJTSE9PVBAGEhgKFFNUQVRVU19OT1RfQ09OVkVSR0VEEAcSEgoOU1RBVFVTX0lOVkFMSUQQCBIVChFTVEFUVVNfQ09OVkVSR0lORxAJEhQKEFNUQVRVU19ESVNUVVJCRUQQChIbChdTVEFUVVNfV1JPTkdfQUNDRUxfVU5JVBALEhoKFlNUQVRVU19XUk9OR19HWVJPX1VOSVQQDBIYChRTVEFUVVNfQVhFU19ESVNBR1JFRRANKsUECglEaWFnbm9zaXMSGQoVRElBR05PU0lTX1VOU1BFQ0lGSUVEEAASGQoVRElBR05PU0lTX0JPRFlfVFVSTkVEEAESFgoSRElBR05PU0lTX0lOVkVSVEVEEAISIgoeRElBR05PU0lTX09GRlNFVF9CRVlPTkRfU0VBUkNIEAMSHQoZRElBR05PU0lTX1NUUkVUQ0hfRFJPUFBFRBAEEh0KGURJQUdOT1NJU19UT09fRkVXX0lOTElFUlMQBRIZChVESUFHTk9TSVNfV1JPTkdfU0NBTEUQBhIaChZESUFHTk9TSVNfUk9XU19TSElGVEVEEAcSFgoSRElBR05PU0lTX09ORV9BWElTEAgSFgoSRElBR05PU0lTX05PX1RVUk5TEAkSGAoURElBR05PU0lTX09USEVSX0FYRVMQChIeChpESUFHTk9TSVNfVU5DQUxJQlJBVEVEX01BRxALEiQKIERJQUdOT1NJU19TVVNUQUlORURfQUNDRUxFUkFUSU9OEAwSFgoSRElBR05PU0lTX05PX05PUlRIEA0SFQoRRElBR05PU0lTX05PX0dOU1MQDhIcChhESUFHTk9TSVNfR05TU19ESVNBR1JFRVMQDxIeChpESUFHTk9TSVNfUVVBVEVSTklPTl9PUkRFUhAQEhsKF0RJQUdOT1NJU19ST1dTX1JFVkVSU0VEEBESFgoSRElBR05PU0lTX0dFT0RFVElDEBISHwobRElBR05PU0lTX01JU1JFQURfUk9UQVRJT05TEBMqUgoJT25JbnZhbGlkEhoKFk9OX0lOVkFMSURfVU5TUEVDSUZJRUQQABIUChBPTl9JTlZBTElEX1JBSVNFEAESEwoPT05fSU5WQUxJRF9GTEFHEAJiBnByb3RvMwrnFQoZcm90YW1lbmQvdjEvYWxnZWJyYS5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byI8CgpBeGVzQ2hhbmdlEhYKBnNvdXJjZRgBIAEoCVIGc291cmNlEhYKBnRhcmdldBgCIAEoCVIGdGFyZ2V0IrICCg5Db252ZXJ0UmVxdWVzdBI0Cglyb3RhdGlvbnMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCXJvdGF0aW9ucxIYCgdpbnZlcnNlGAIgASgIUgdpbnZlcnNlEjYKCndvcmxkX2F4ZXMYAyABKAsyFy5yb3RhbWVuZC52MS5BeGVzQ2hhbmdlUgl3b3JsZEF4ZXMSNAoJYm9keV9heGVzGAQgASgLMhcucm90YW1lbmQudjEuQXhlc0NoYW5nZVIIYm9keUF4ZXMSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIpUBCg9Db252ZXJ0UmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEiEKDGF4ZXNfY2hhbmdlZBgCIAEoCFILYXhlc0NoYW5nZWQSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiwAEKDkNvbXBvc2VSZXF1ZXN0EiQKAWEYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWESJAoBYhgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IBYhIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicgoPQ29tcG9zZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyKVAQoMQXBwbHlSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhgKB3ZlY3RvcnMYAiADKAFSB3ZlY3RvcnMSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIlYKDUFwcGx5UmVzcG9uc2USGAoHdmVjdG9ycxgBIAMoAVIHdmVjdG9ycxIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyLEAQoMUG93ZXJSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhoKCGV4cG9uZW50GAIgAygBUghleHBvbmVudBIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicAoNUG93ZXJSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMilAEKD0Rpc3RhbmNlUmVxdWVzdBIkCgFhGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgFhEiQKAWIYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWISNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkIlUKEERpc3RhbmNlUmVzcG9uc2USFAoFYW5nbGUYASADKAFSBWFuZ2xlEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIq4BCg5CZXR3ZWVuUmVxdWVzdBIMCgF1GAEgAygBUgF1EgwKAXYYAiADKAFSAXYSHAoJZGltZW5zaW9uGAMgASgNUglkaW1lbnNpb24SKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkInIKD0JldHdlZW5SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiswEKEERlY29tcG9zZVJlcXVlc3QSMgoIbWF0cmljZXMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCG1hdHJpY2VzEjQKBm1ldGhvZBgCIAEoDjIcLnJvdGFtZW5kLnYxLkRlY29tcG9zZU1ldGhvZFIGbWV0aG9kEjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZCKaAQoRRGVjb21wb3NlUmVzcG9uc2USFgoGYW5nbGVzGAEgAygBUgZhbmdsZXMSFAoFYmFzaXMYAiADKAFSBWJhc2lzEhIKBHNrZXcYAyADKAFSBHNrZXcSFgoGc2hlYXJzGAQgAygBUgZzaGVhcnMSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMikgEKDVJhbmRvbVJlcXVlc3QSFAoFY291bnQYASABKARSBWNvdW50EhwKCWRpbWVuc2lvbhgCIAEoDVIJZGltZW5zaW9uEhcKBHNlZWQYAyABKARIAFIEc2VlZIgBARIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEIHCgVfc2VlZCJxCg5SYW5kb21SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqwQEKD0RlY29tcG9zZU1ldGhvZBIgChxERUNPTVBPU0VfTUVUSE9EX1VOU1BFQ0lGSUVEEAASGwoXREVDT01QT1NFX01FVEhPRF9QTEFORVMQARIbChdERUNPTVBPU0VfTUVUSE9EX0dJVkVOUxACEhgKFERFQ09NUE9TRV9NRVRIT0RfTE9HEAMSGwoXREVDT01QT1NFX01FVEhPRF9DQVlMRVkQBBIbChdERUNPTVBPU0VfTUVUSE9EX1NIRUFSUxAFYgZwcm90bzMKuA8KG3JvdGFtZW5kL3YxL2FsaWdubWVudC5wcm90bxILcm90YW1lbmQudjEaGHJvdGFtZW5kL3YxL2NvbW1vbi5wcm90byKRBQoMQWxpZ25SZXF1ZXN0EhYKBnNvdXJjZRgBIAMoAVIGc291cmNlEhYKBnRhcmdldBgCIAMoAVIGdGFyZ2V0EhwKCWRpbWVuc2lvbhgDIAEoDVIJZGltZW5zaW9uEhYKBmNvdW50cxgEIAMoB1IGY291bnRzEi0KBW1vZGVsGAUgASgOMhcucm90YW1lbmQudjEuQWxpZ25Nb2RlbFIFbW9kZWwSGAoHd2VpZ2h0cxgGIAMoAVIHd2VpZ2h0cxIcCglub3JtYWxpemUYByABKAhSCW5vcm1hbGl6ZRIuChBpbmxpZXJfdGhyZXNob2xkGAggASgBSABSD2lubGllclRocmVzaG9sZIgBARIeCgpjb3ZhcmlhbmNlGAkgASgIUgpjb3ZhcmlhbmNlEhkKBXNpZ21hGAogASgBSAFSBXNpZ21hiAEBEkEKEHNvdXJjZV9yb3RhdGlvbnMYCyABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSD3NvdXJjZVJvdGF0aW9ucxJBChB0YXJnZXRfcm90YXRpb25zGAwgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUg90YXJnZXRSb3RhdGlvbnMSLAoPbWF4X3VuY2VydGFpbnR5GA0gASgBSAJSDm1heFVuY2VydGFpbnR5iAEBEisKBm91dHB1dBgOIAEoCzITLnJvdGFtZW5kLnYxLkZvcm1hdFIGb3V0cHV0EjUKCm9uX2ludmFsaWQYDyABKA4yFi5yb3RhbWVuZC52MS5PbkludmFsaWRSCW9uSW52YWxpZEITChFfaW5saWVyX3RocmVzaG9sZEIICgZfc2lnbWFCEgoQX21heF91bmNlcnRhaW50eSK9AwoNQWxpZ25SZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SIAoLdHJhbnNsYXRpb24YAiADKAFSC3RyYW5zbGF0aW9uEhQKBXNjYWxlGAMgAygBUgVzY2FsZRISCgRybXNkGAQgAygBUgRybXNkEhsKCXdlYWtfYXhpcxgFIAMoAVIId2Vha0F4aXMSHgoKY292YXJpYW5jZRgGIAMoAVIKY292YXJpYW5jZRIYCgdpbmxpZXJzGAcgAygIUgdpbmxpZXJzEiAKC3VuY2VydGFpbnR5GAggAygBUgt1bmNlcnRhaW50eRI0CglkaWFnbm9zaXMYCSADKA4yFi5yb3RhbWVuZC52MS5EaWFnbm9zaXNSCWRpYWdub3NpcxInCg9zdWdnZXN0ZWRfc2NhbGUYCiADKAFSDnN1Z2dlc3RlZFNjYWxlEicKD3N1Z2dlc3RlZF9zaGlmdBgLIAMoEFIOc3VnZ2VzdGVkU2hpZnQSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMi0gIKDkF2ZXJhZ2VSZXF1ZXN0EjQKCXJvdGF0aW9ucxgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhYKBmNvdW50cxgCIAMoB1IGY291bnRzEjIKBm1ldGhvZBgDIAEoDjIaLnJvdGFtZW5kLnYxLkF2ZXJhZ2VNZXRob2RSBm1ldGhvZBIYCgd3ZWlnaHRzGAQgAygBUgd3ZWlnaHRzEiwKD21heF91bmNlcnRhaW50eRgFIAEoAUgAUg5tYXhVbmNlcnRhaW50eYgBARIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWRCEgoQX21heF91bmNlcnRhaW50eSKsAQoPQXZlcmFnZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIWCgZzcHJlYWQYAiADKAFSBnNwcmVhZBIgCgt1bmNlcnRhaW50eRgDIAMoAVILdW5jZXJ0YWludHkSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMqiwEKCkFsaWduTW9kZWwSGwoXQUxJR05fTU9ERUxfVU5TUEVDSUZJRUQQABIVChFBTElHTl9NT0RFTF9SSUdJRBABEhoKFkFMSUdOX01PREVMX1NJTUlMQVJJVFkQAhIYChRBTElHTl9NT0RFTF9ST1RBVElPThADEhMKD0FMSUdOX01PREVMX1lBVxAEKoMBCg1BdmVyYWdlTWV0aG9kEh4KGkFWRVJBR0VfTUVUSE9EX1VOU1BFQ0lGSUVEEAASGgoWQVZFUkFHRV9NRVRIT0RfQ0hPUkRBTBABEhsKF0FWRVJBR0VfTUVUSE9EX0dFT0RFU0lDEAISGQoVQVZFUkFHRV9NRVRIT0RfTUVESUFOEANiBnByb3RvMwrcFwodcm90YW1lbmQvdjEvY2FsaWJyYXRpb24ucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8i1gMKEENhbGlicmF0ZVJlcXVlc3QSKwoHdGltZXNfYRgBIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgZ0aW1lc0ESNwoLcm90YXRpb25zX2EYAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCnJvdGF0aW9uc0ESKwoHdGltZXNfYhgDIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgZ0aW1lc0ISNwoLcm90YXRpb25zX2IYBCABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCnJvdGF0aW9uc0ISIgoKbWF4X29mZnNldBgFIAEoAUgAUgltYXhPZmZzZXSIAQESLAoPbWF4X3VuY2VydGFpbnR5GAYgASgBSAFSDm1heFVuY2VydGFpbnR5iAEBEjMKBW1vZGVsGAcgASgOMh0ucm90YW1lbmQudjEuQ2FsaWJyYXRpb25Nb2RlbFIFbW9kZWwSHwoLY2xvY2tfZHJpZnQYCCABKAhSCmNsb2NrRHJpZnQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCDQoLX21heF9vZmZzZXRCEgoQX21heF91bmNlcnRhaW50eSKHAgoVQ2FsaWJyYXRlUGFpcnNSZXF1ZXN0EiQKAWEYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSAWESJAoBYhgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IBYhIzCgVtb2RlbBgDIAEoDjIdLnJvdGFtZW5kLnYxLkNhbGlicmF0aW9uTW9kZWxSBW1vZGVsEiwKD21heF91bmNlcnRhaW50eRgEIAEoAUgAUg5tYXhVbmNlcnRhaW50eYgBARIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEISChBfbWF4X3VuY2VydGFpbnR5Iv0CChRDYWxpYnJhdGVHeXJvUmVxdWVzdBIoCgV0aW1lcxgBIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgV0aW1lcxISCgRneXJvGAIgAygBUgRneXJvEisKB3RpbWVzX2IYAyABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IGdGltZXNCEjcKC3JvdGF0aW9uc19iGAQgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgpyb3RhdGlvbnNCEiIKCm1heF9vZmZzZXQYBSABKAFIAFIJbWF4T2Zmc2V0iAEBEiwKD21heF91bmNlcnRhaW50eRgGIAEoAUgBUg5tYXhVbmNlcnRhaW50eYgBARIfCgtjbG9ja19kcmlmdBgHIAEoCFIKY2xvY2tEcmlmdBIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEINCgtfbWF4X29mZnNldEISChBfbWF4X3VuY2VydGFpbnR5Ir4JChFDYWxpYnJhdGVSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SPQoOd29ybGRfcm90YXRpb24YAiABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSDXdvcmxkUm90YXRpb24SHwoLdGltZV9vZmZzZXQYAyABKAFSCnRpbWVPZmZzZXQSGwoJcm1zX2Vycm9yGAQgASgBUghybXNFcnJvchIbCgl3ZWFrX2F4aXMYBSADKAFSCHdlYWtBeGlzEh4KCmNvdmFyaWFuY2UYBiADKAFSCmNvdmFyaWFuY2USJQoLdW5jZXJ0YWludHkYByABKAFIAFILdW5jZXJ0YWludHmIAQESGAoHaW5saWVycxgIIAMoCFIHaW5saWVycxI0CglkaWFnbm9zaXMYCSABKA4yFi5yb3RhbWVuZC52MS5EaWFnbm9zaXNSCWRpYWdub3NpcxIuChBzdWdnZXN0ZWRfb2Zmc2V0GAogASgBSAFSD3N1Z2dlc3RlZE9mZnNldIgBARIsCg9zdWdnZXN0ZWRfc2NhbGUYCyABKAFIAlIOc3VnZ2VzdGVkU2NhbGWIAQESLAoPc3VnZ2VzdGVkX3NoaWZ0GAwgASgRSANSDnN1Z2dlc3RlZFNoaWZ0iAEBEjsKF3RpbWVfb2Zmc2V0X3VuY2VydGFpbnR5GA0gASgBSARSFXRpbWVPZmZzZXRVbmNlcnRhaW50eYgBARIkCgtjbG9ja19kcmlmdBgOIAEoAUgFUgpjbG9ja0RyaWZ0iAEBEisKBnN0YXR1cxgPIAEoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzEiAKC3RyYW5zbGF0aW9uGBAgAygBUgt0cmFuc2xhdGlvbhIrChF3b3JsZF90cmFuc2xhdGlvbhgRIAMoAVIQd29ybGRUcmFuc2xhdGlvbhI8Chd0cmFuc2xhdGlvbl91bmNlcnRhaW50eRgSIAEoAUgGUhZ0cmFuc2xhdGlvblVuY2VydGFpbnR5iAEBEjIKFXdlYWtfdHJhbnNsYXRpb25fYXhpcxgTIAMoAVITd2Vha1RyYW5zbGF0aW9uQXhpcxI3ChV0cmFuc2xhdGlvbl9ybXNfZXJyb3IYFCABKAFIB1ITdHJhbnNsYXRpb25SbXNFcnJvcogBARIZCgVzY2FsZRgVIAEoAUgIUgVzY2FsZYgBARISCgRiaWFzGBYgAygBUgRiaWFzEjAKEXN1Z2dlc3RlZF9yZWFkaW5nGBcgASgJSAlSEHN1Z2dlc3RlZFJlYWRpbmeIAQFCDgoMX3VuY2VydGFpbnR5QhMKEV9zdWdnZXN0ZWRfb2Zmc2V0QhIKEF9zdWdnZXN0ZWRfc2NhbGVCEgoQX3N1Z2dlc3RlZF9zaGlmdEIaChhfdGltZV9vZmZzZXRfdW5jZXJ0YWludHlCDgoMX2Nsb2NrX2RyaWZ0QhoKGF90cmFuc2xhdGlvbl91bmNlcnRhaW50eUIYChZfdHJhbnNsYXRpb25fcm1zX2Vycm9yQggKBl9zY2FsZUIUChJfc3VnZ2VzdGVkX3JlYWRpbmciewoTQ2FsaWJyYXRlTWFnUmVxdWVzdBIQCgNtYWcYASADKAFSA21hZxIoCgV0aW1lcxgCIAEoCzISLnJvdGFtZW5kLnYxLlRpbWVzUgV0aW1lcxISCgRneXJvGAMgAygBUgRneXJvEhQKBWFjY2VsGAQgAygBUgVhY2NlbCLTAgoUQ2FsaWJyYXRlTWFnUmVzcG9uc2USFgoGb2Zmc2V0GAEgAygBUgZvZmZzZXQSFgoGbWF0cml4GAIgAygBUgZtYXRyaXgSIAoLdW5jZXJ0YWludHkYAyABKAFSC3VuY2VydGFpbnR5EhsKCXdlYWtfYXhpcxgEIAMoAVIId2Vha0F4aXMSJQoOZmllbGRfc3RyZW5ndGgYBSABKAFSDWZpZWxkU3RyZW5ndGgSGwoJcm1zX2Vycm9yGAYgASgBUghybXNFcnJvchI0CglkaWFnbm9zaXMYByABKA4yFi5yb3RhbWVuZC52MS5EaWFnbm9zaXNSCWRpYWdub3NpcxIlCg5zdWdnZXN0ZWRfYXhlcxgIIAEoCVINc3VnZ2VzdGVkQXhlcxIrCgZzdGF0dXMYDyABKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyqUAQoQQ2FsaWJyYXRpb25Nb2RlbBIhCh1DQUxJQlJBVElPTl9NT0RFTF9VTlNQRUNJRklFRBAAEh4KGkNBTElCUkFUSU9OX01PREVMX1JPVEFUSU9OEAESGwoXQ0FMSUJSQVRJT05fTU9ERUxfUklHSUQQAhIgChxDQUxJQlJBVElPTl9NT0RFTF9TSU1JTEFSSVRZEANiBnByb3RvMwr5EAoYcm90YW1lbmQvdjEvc2VyaWVzLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvIs4DChJJbnRlcnBvbGF0ZVJlcXVlc3QSKAoFdGltZXMYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSNAoJcm90YXRpb25zGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSIgoCYXQYAyABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1ICYXQSNgoGbWV0aG9kGAQgASgOMh4ucm90YW1lbmQudjEuSW50ZXJwb2xhdGVNZXRob2RSBm1ldGhvZBIuCgdvdXRzaWRlGAUgASgOMhQucm90YW1lbmQudjEuT3V0c2lkZVIHb3V0c2lkZRIcCgdtYXhfZ2FwGAYgASgBSABSBm1heEdhcIgBARIcCglwb3NpdGlvbnMYByADKAFSCXBvc2l0aW9ucxIgCgtkZXJpdmF0aXZlcxgIIAEoCFILZGVyaXZhdGl2ZXMSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQgoKCF9tYXhfZ2FwIvABChNJbnRlcnBvbGF0ZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIaCghwb3NpdGlvbhgCIAMoAVIIcG9zaXRpb24SKQoQYW5ndWxhcl92ZWxvY2l0eRgDIAMoAVIPYW5ndWxhclZlbG9jaXR5EjEKFGFuZ3VsYXJfYWNjZWxlcmF0aW9uGAQgAygBUhNhbmd1bGFyQWNjZWxlcmF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzIuYBCgxTbGVycFJlcXVlc3QSLAoFc3RhcnQYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSBXN0YXJ0EigKA2VuZBgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IDZW5kEhoKCGZyYWN0aW9uGAMgAygBUghmcmFjdGlvbhIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQicAoNU2xlcnBSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMigwMKEEludGVncmF0ZVJlcXVlc3QSKAoFdGltZXMYASABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IFdGltZXMSGAoHc2FtcGxlcxgCIAMoAVIHc2FtcGxlcxIrCgRraW5kGAMgASgOMhcucm90YW1lbmQudjEuU2FtcGxlS2luZFIEa2luZBIoCgVmcmFtZRgEIAEoDjISLnJvdGFtZW5kLnYxLkZyYW1lUgVmcmFtZRIwCgdpbml0aWFsGAUgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUgdpbml0aWFsEhQKBXN0YXRlGAYgASgMUgVzdGF0ZRISCgRiaWFzGAcgAygBUgRiaWFzEhwKB21heF9nYXAYCCABKAFIAFIGbWF4R2FwiAEBEiEKDHN0YXRlX3dhbnRlZBgJIAMoCFILc3RhdGVXYW50ZWQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXRCCgoIX21heF9nYXAi0QEKEUludGVncmF0ZVJlc3BvbnNlEjIKCHJvdGF0aW9uGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIUCgVzdGF0ZRgCIAEoDFIFc3RhdGUSGAoHc2VnbWVudBgDIAMoB1IHc2VnbWVudBIrCgZzdGF0ZXMYBCABKAsyEy5yb3RhbWVuZC52MS5TdGF0ZXNSBnN0YXRlcxIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyIgCgZTdGF0ZXMSFgoGdmFsdWVzGAEgAygMUgZ2YWx1ZXMqkgEKEUludGVycG9sYXRlTWV0aG9kEiIKHklOVEVSUE9MQVRFX01FVEhPRF9VTlNQRUNJRklFRBAAEhwKGElOVEVSUE9MQVRFX01FVEhPRF9TTEVSUBABEhwKGElOVEVSUE9MQVRFX01FVEhPRF9DVUJJQxACEh0KGUlOVEVSUE9MQVRFX01FVEhPRF9TUExJTkUQAyphCgdPdXRzaWRlEhcKE09VVFNJREVfVU5TUEVDSUZJRUQQABIRCg1PVVRTSURFX1JBSVNFEAESEQoNT1VUU0lERV9DTEFNUBACEhcKE09VVFNJREVfRVhUUkFQT0xBVEUQAypaCgpTYW1wbGVLaW5kEhsKF1NBTVBMRV9LSU5EX1VOU1BFQ0lGSUVEEAASFAoQU0FNUExFX0tJTkRfUkFURRABEhkKFVNBTVBMRV9LSU5EX0lOQ1JFTUVOVBACKj8KBUZyYW1lEhUKEUZSQU1FX1VOU1BFQ0lGSUVEEAASDgoKRlJBTUVfQk9EWRABEg8KC0ZSQU1FX1dPUkxEEAJiBnByb3RvMwrtCwoYcm90YW1lbmQvdjEvZnVzaW9uLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvGhhyb3RhbWVuZC92MS9zZXJpZXMucHJvdG8i5wYKC0Z1c2VSZXF1ZXN0EigKBXRpbWVzGAEgASgLMhIucm90YW1lbmQudjEuVGltZXNSBXRpbWVzEhIKBGd5cm8YAiADKAFSBGd5cm8SFAoFYWNjZWwYAyADKAFSBWFjY2VsEhAKA21hZxgEIAMoAVIDbWFnEigKBXdvcmxkGAUgASgOMhIucm90YW1lbmQudjEuV29ybGRSBXdvcmxkEisKBm1vdGlvbhgGIAEoDjITLnJvdGFtZW5kLnYxLk1vdGlvblIGbW90aW9uEhYKBnNtb290aBgHIAEoCFIGc21vb3RoEjAKB2luaXRpYWwYCCABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSB2luaXRpYWwSFAoFc3RhdGUYCSABKAxSBXN0YXRlEhwKB21heF9nYXAYCiABKAFIAFIGbWF4R2FwiAEBEiEKDHN0YXRlX3dhbnRlZBgLIAMoCFILc3RhdGVXYW50ZWQSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkEjEKCmduc3NfdGltZXMYECABKAsyEi5yb3RhbWVuZC52MS5UaW1lc1IJZ25zc1RpbWVzEiMKDWduc3NfdmVsb2NpdHkYESADKAFSDGduc3NWZWxvY2l0eRIdCgpnbnNzX3NpZ21hGBIgAygBUglnbnNzU2lnbWESHQoKbWFnX29mZnNldBgTIAMoAVIJbWFnT2Zmc2V0Eh0KCm1hZ19tYXRyaXgYFCADKAFSCW1hZ01hdHJpeBIsCg9tYWdfdW5jZXJ0YWludHkYFSABKAFIAVIObWFnVW5jZXJ0YWludHmIAQESOAoYZXN0aW1hdGVfbWFnX2NhbGlicmF0aW9uGBYgASgIUhZlc3RpbWF0ZU1hZ0NhbGlicmF0aW9uEiUKC2RlY2xpbmF0aW9uGBcgASgBSAJSC2RlY2xpbmF0aW9uiAEBEiIKDGFjY2VsZXJhdGlvbhgYIAEoCFIMYWNjZWxlcmF0aW9uQgoKCF9tYXhfZ2FwQhIKEF9tYWdfdW5jZXJ0YWludHlCDgoMX2RlY2xpbmF0aW9uIpgDCgxGdXNlUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEhQKBXN0YXRlGAIgASgMUgVzdGF0ZRISCgRiaWFzGAMgAygBUgRiaWFzEisKBnN0YXRlcxgEIAEoCzITLnJvdGFtZW5kLnYxLlN0YXRlc1IGc3RhdGVzEikKEHRpbHRfdW5jZXJ0YWludHkYBSADKAFSD3RpbHRVbmNlcnRhaW50eRIvChNoZWFkaW5nX3VuY2VydGFpbnR5GAYgAygBUhJoZWFkaW5nVW5jZXJ0YWludHkSNAoJZGlhZ25vc2lzGAcgAygOMhYucm90YW1lbmQudjEuRGlhZ25vc2lzUglkaWFnbm9zaXMSIgoMYWNjZWxlcmF0aW9uGAggAygBUgxhY2NlbGVyYXRpb24SGgoIcmV2aXNpb24YCSABKA1SCHJldmlzaW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzKjwKBVdvcmxkEhUKEVdPUkxEX1VOU1BFQ0lGSUVEEAASDQoJV09STERfRU5VEAESDQoJV09STERfTkVEEAIqRQoGTW90aW9uEhYKEk1PVElPTl9VTlNQRUNJRklFRBAAEg8KC01PVElPTl9GUkVFEAESEgoOTU9USU9OX1ZFSElDTEUQAmIGcHJvdG8zCpkFChhyb3RhbWVuZC92MS9ncmFwaHMucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8ihAIKEFJlY29uY2lsZVJlcXVlc3QSFAoFZWRnZXMYASADKBBSBWVkZ2VzEjQKCXJvdGF0aW9ucxgCIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IJcm90YXRpb25zEhgKB3dlaWdodHMYAyADKAFSB3dlaWdodHMSGAoHdHJ1c3RlZBgEIAMoCFIHdHJ1c3RlZBIuChBpbmxpZXJfdGhyZXNob2xkGAUgASgBSABSD2lubGllclRocmVzaG9sZIgBARIrCgZvdXRwdXQYBiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dEITChFfaW5saWVyX3RocmVzaG9sZCLGAgoRUmVjb25jaWxlUmVzcG9uc2USFAoFbm9kZXMYASADKBBSBW5vZGVzEjIKCHJvdGF0aW9uGAIgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghyb3RhdGlvbhIrCgZzdGF0dXMYAyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cxIcCgljb21wb25lbnQYBCADKAdSCWNvbXBvbmVudBIaCghyZXNpZHVhbBgFIAMoAVIIcmVzaWR1YWwSGAoHaW5saWVycxgGIAMoCFIHaW5saWVycxISCgRjb3N0GAcgASgBUgRjb3N0EhwKCWNlcnRpZmllZBgIIAEoCFIJY2VydGlmaWVkEjQKCWRpYWdub3NpcxgJIAEoDjIWLnJvdGFtZW5kLnYxLkRpYWdub3Npc1IJZGlhZ25vc2lzYgZwcm90bzMKqQ0KHHJvdGFtZW5kL3YxL3Byb2plY3Rpb24ucHJvdG8SC3JvdGFtZW5kLnYxGhhyb3RhbWVuZC92MS9jb21tb24ucHJvdG8i9gEKDlByb2plY3RSZXF1ZXN0EjIKCG1hdHJpY2VzGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUghtYXRyaWNlcxIyCgZtZXRob2QYAiABKA4yGi5yb3RhbWVuZC52MS5Qcm9qZWN0TWV0aG9kUgZtZXRob2QSGAoHc3RyZXRjaBgDIAEoCFIHc3RyZXRjaBIrCgZvdXRwdXQYDiABKAsyEy5yb3RhbWVuZC52MS5Gb3JtYXRSBm91dHB1dBI1Cgpvbl9pbnZhbGlkGA8gASgOMhYucm90YW1lbmQudjEuT25JbnZhbGlkUglvbkludmFsaWQiqAEKD1Byb2plY3RSZXNwb25zZRIyCghyb3RhdGlvbhgBIAEoCzIWLnJvdGFtZW5kLnYxLlJvdGF0aW9uc1IIcm90YXRpb24SGgoIZGlzdGFuY2UYAiADKAFSCGRpc3RhbmNlEhgKB3N0cmV0Y2gYAyADKAFSB3N0cmV0Y2gSKwoGc3RhdHVzGA8gAygOMhMucm90YW1lbmQudjEuU3RhdHVzUgZzdGF0dXMiiwMKDVJlcGFpclJlcXVlc3QSNAoJcm90YXRpb25zGAEgASgLMhYucm90YW1lbmQudjEuUm90YXRpb25zUglyb3RhdGlvbnMSMQoGbWV0aG9kGAIgASgOMhkucm90YW1lbmQudjEuUmVwYWlyTWV0aG9kUgZtZXRob2QSIQoJdG9sZXJhbmNlGAMgASgBSABSCXRvbGVyYW5jZYgBARIgCgltYXhfZHJpZnQYBCABKAFIAVIIbWF4RHJpZnSIAQESHgoKY29udGludW91cxgFIAEoCFIKY29udGludW91cxIWCgZjb3VudHMYBiADKAdSBmNvdW50cxIUCgVzdGF0ZRgHIAEoDFIFc3RhdGUSKwoGb3V0cHV0GA4gASgLMhMucm90YW1lbmQudjEuRm9ybWF0UgZvdXRwdXQSNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQgwKCl90b2xlcmFuY2VCDAoKX21heF9kcmlmdCK9AQoOUmVwYWlyUmVzcG9uc2USMgoIcm90YXRpb24YASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCHJvdGF0aW9uEhQKBWRyaWZ0GAIgAygBUgVkcmlmdBIeCgpjb3JyZWN0aW9uGAMgAygBUgpjb3JyZWN0aW9uEhQKBXN0YXRlGAQgASgMUgVzdGF0ZRIrCgZzdGF0dXMYDyADKA4yEy5yb3RhbWVuZC52MS5TdGF0dXNSBnN0YXR1cyKsAQoOSW5zcGVjdFJlcXVlc3QSMgoIbWF0cmljZXMYASABKAsyFi5yb3RhbWVuZC52MS5Sb3RhdGlvbnNSCG1hdHJpY2VzEiEKCXRvbGVyYW5jZRgCIAEoAUgAUgl0b2xlcmFuY2WIAQESNQoKb25faW52YWxpZBgPIAEoDjIWLnJvdGFtZW5kLnYxLk9uSW52YWxpZFIJb25JbnZhbGlkQgwKCl90b2xlcmFuY2UilwEKD0luc3BlY3RSZXNwb25zZRIUCgVkcmlmdBgBIAMoAVIFZHJpZnQSIAoLZGV0ZXJtaW5hbnQYAiADKAFSC2RldGVybWluYW50Eh8KC2lzX3JvdGF0aW9uGAMgAygIUgppc1JvdGF0aW9uEisKBnN0YXR1cxgPIAMoDjITLnJvdGFtZW5kLnYxLlN0YXR1c1IGc3RhdHVzKpkBCg1Qcm9qZWN0TWV0aG9kEh4KGlBST0pFQ1RfTUVUSE9EX1VOU1BFQ0lGSUVEEAASFwoTUFJPSkVDVF9NRVRIT0RfQVVUTxABEhYKElBST0pFQ1RfTUVUSE9EX1NWRBACEhgKFFBST0pFQ1RfTUVUSE9EX1BPTEFSEAMSHQoZUFJPSkVDVF9NRVRIT0RfUVVBVEVSTklPThAEKoIBCgxSZXBhaXJNZXRob2QSHQoZUkVQQUlSX01FVEhPRF9VTlNQRUNJRklFRBAAEhkKFVJFUEFJUl9NRVRIT0RfQ0xPU0VTVBABEh4KGlJFUEFJUl9NRVRIT0RfR1JBTV9TQ0hNSURUEAISGAoUUkVQQUlSX01FVEhPRF9CSk9SQ0sQA2IGcHJvdG8zCvMGChlyb3RhbWVuZC92MS9zdHJlYW1zLnByb3RvEgtyb3RhbWVuZC52MRoYcm90YW1lbmQvdjEvY29tbW9uLnByb3RvGhhyb3RhbWVuZC92MS9mdXNpb24ucHJvdG8aHHJvdGFtZW5kL3YxL3Byb2plY3Rpb24ucHJvdG8aGHJvdGFtZW5kL3YxL3Nlcmllcy5wcm90byJlChNSZXBhaXJTdHJlYW1SZXF1ZXN0EjQKB3JlcXVlc3QYASABKAsyGi5yb3RhbWVuZC52MS5SZXBhaXJSZXF1ZXN0UgdyZXF1ZXN0EhgKB3Jlc3RhcnQYAiABKAhSB3Jlc3RhcnQihwEKFFJlcGFpclN0cmVhbVJlc3BvbnNlEjkKCHJlc3BvbnNlGAEgASgLMhsucm90YW1lbmQudjEuUmVwYWlyUmVzcG9uc2VIAFIIcmVzcG9uc2USKgoFZXJyb3IYAiABKAsyEi5yb3RhbWVuZC52MS5FcnJvckgAUgVlcnJvckIICgZyZXN1bHQiawoWSW50ZWdyYXRlU3RyZWFtUmVxdWVzdBI3CgdyZXF1ZXN0GAEgASgLMh0ucm90YW1lbmQudjEuSW50ZWdyYXRlUmVxdWVzdFIHcmVxdWVzdBIYCgdyZXN0YXJ0GAIgASgIUgdyZXN0YXJ0Io0BChdJbnRlZ3JhdGVTdHJlYW1SZXNwb25zZRI8CghyZXNwb25zZRgBIAEoCzIeLnJvdGFtZW5kLnYxLkludGVncmF0ZVJlc3BvbnNlSABSCHJlc3BvbnNlEioKBWVycm9yGAIgASgLMhIucm90YW1lbmQudjEuRXJyb3JIAFIFZXJyb3JCCAoGcmVzdWx0ImEKEUZ1c2VTdHJlYW1SZXF1ZXN0EjIKB3JlcXVlc3QYASABKAsyGC5yb3RhbWVuZC52MS5GdXNlUmVxdWVzdFIHcmVxdWVzdBIYCgdyZXN0YXJ0GAIgASgIUgdyZXN0YXJ0IoMBChJGdXNlU3RyZWFtUmVzcG9uc2USNwoIcmVzcG9uc2UYASABKAsyGS5yb3RhbWVuZC52MS5GdXNlUmVzcG9uc2VIAFIIcmVzcG9uc2USKgoFZXJyb3IYAiABKAsyEi5yb3RhbWVuZC52MS5FcnJvckgAUgVlcnJvckIICgZyZXN1bHRiBnByb3RvMwrhEAoZcm90YW1lbmQvdjEvc2VydmljZS5wcm90bxILcm90YW1lbmQudjEaGXJvdGFtZW5kL3YxL2FsZ2VicmEucHJvdG8aG3JvdGFtZW5kL3YxL2FsaWdubWVudC5wcm90bxodcm90YW1lbmQvdjEvY2FsaWJyYXRpb24ucHJvdG8aGHJvdGFtZW5kL3YxL2Z1c2lvbi5wcm90bxoYcm90YW1lbmQvdjEvZ3JhcGhzLnByb3RvGhxyb3RhbWVuZC92MS9wcm9qZWN0aW9uLnByb3RvGhhyb3RhbWVuZC92MS9zZXJpZXMucHJvdG8aGXJvdGFtZW5kL3YxL3N0cmVhbXMucHJvdG8y0A4KD1JvdGF0aW9uU2VydmljZRJECgdQcm9qZWN0Ehsucm90YW1lbmQudjEuUHJvamVjdFJlcXVlc3QaHC5yb3RhbWVuZC52MS5Qcm9qZWN0UmVzcG9uc2USQQoGUmVwYWlyEhoucm90YW1lbmQudjEuUmVwYWlyUmVxdWVzdBobLnJvdGFtZW5kLnYxLlJlcGFpclJlc3BvbnNlEkQKB0luc3BlY3QSGy5yb3RhbWVuZC52MS5JbnNwZWN0UmVxdWVzdBocLnJvdGFtZW5kLnYxLkluc3BlY3RSZXNwb25zZRI+CgVBbGlnbhIZLnJvdGFtZW5kLnYxLkFsaWduUmVxdWVzdBoaLnJvdGFtZW5kLnYxLkFsaWduUmVzcG9uc2USRAoHQXZlcmFnZRIbLnJvdGFtZW5kLnYxLkF2ZXJhZ2VSZXF1ZXN0Ghwucm90YW1lbmQudjEuQXZlcmFnZVJlc3BvbnNlEkQKB0NvbnZlcnQSGy5yb3RhbWVuZC52MS5Db252ZXJ0UmVxdWVzdBocLnJvdGFtZW5kLnYxLkNvbnZlcnRSZXNwb25zZRJECgdDb21wb3NlEhsucm90YW1lbmQudjEuQ29tcG9zZVJlcXVlc3QaHC5yb3RhbWVuZC52MS5Db21wb3NlUmVzcG9uc2USPgoFQXBwbHkSGS5yb3RhbWVuZC52MS5BcHBseVJlcXVlc3QaGi5yb3RhbWVuZC52MS5BcHBseVJlc3BvbnNlEj4KBVBvd2VyEhkucm90YW1lbmQudjEuUG93ZXJSZXF1ZXN0Ghoucm90YW1lbmQudjEuUG93ZXJSZXNwb25zZRJHCghEaXN0YW5jZRIcLnJvdGFtZW5kLnYxLkRpc3RhbmNlUmVxdWVzdBodLnJvdGFtZW5kLnYxLkRpc3RhbmNlUmVzcG9uc2USRAoHQmV0d2VlbhIbLnJvdGFtZW5kLnYxLkJldHdlZW5SZXF1ZXN0Ghwucm90YW1lbmQudjEuQmV0d2VlblJlc3BvbnNlEkoKCURlY29tcG9zZRIdLnJvdGFtZW5kLnYxLkRlY29tcG9zZVJlcXVlc3QaHi5yb3RhbWVuZC52MS5EZWNvbXBvc2VSZXNwb25zZRJBCgZSYW5kb20SGi5yb3RhbWVuZC52MS5SYW5kb21SZXF1ZXN0Ghsucm90YW1lbmQudjEuUmFuZG9tUmVzcG9uc2USUAoLSW50ZXJwb2xhdGUSHy5yb3RhbWVuZC52MS5JbnRlcnBvbGF0ZVJlcXVlc3QaIC5yb3RhbWVuZC52MS5JbnRlcnBvbGF0ZVJlc3BvbnNlEj4KBVNsZXJwEhkucm90YW1lbmQudjEuU2xlcnBSZXF1ZXN0Ghoucm90YW1lbmQudjEuU2xlcnBSZXNwb25zZRJKCglJbnRlZ3JhdGUSHS5yb3RhbWVuZC52MS5JbnRlZ3JhdGVSZXF1ZXN0Gh4ucm90YW1lbmQudjEuSW50ZWdyYXRlUmVzcG9uc2USOwoERnVzZRIYLnJvdGFtZW5kLnYxLkZ1c2VSZXF1ZXN0Ghkucm90YW1lbmQudjEuRnVzZVJlc3BvbnNlEkoKCUNhbGlicmF0ZRIdLnJvdGFtZW5kLnYxLkNhbGlicmF0ZVJlcXVlc3QaHi5yb3RhbWVuZC52MS5DYWxpYnJhdGVSZXNwb25zZRJUCg5DYWxpYnJhdGVQYWlycxIiLnJvdGFtZW5kLnYxLkNhbGlicmF0ZVBhaXJzUmVxdWVzdBoeLnJvdGFtZW5kLnYxLkNhbGlicmF0ZVJlc3BvbnNlElIKDUNhbGlicmF0ZUd5cm8SIS5yb3RhbWVuZC52MS5DYWxpYnJhdGVHeXJvUmVxdWVzdBoeLnJvdGFtZW5kLnYxLkNhbGlicmF0ZVJlc3BvbnNlElMKDENhbGlicmF0ZU1hZxIgLnJvdGFtZW5kLnYxLkNhbGlicmF0ZU1hZ1JlcXVlc3QaIS5yb3RhbWVuZC52MS5DYWxpYnJhdGVNYWdSZXNwb25zZRJKCglSZWNvbmNpbGUSHS5yb3RhbWVuZC52MS5SZWNvbmNpbGVSZXF1ZXN0Gh4ucm90YW1lbmQudjEuUmVjb25jaWxlUmVzcG9uc2USVwoMUmVwYWlyU3RyZWFtEiAucm90YW1lbmQudjEuUmVwYWlyU3RyZWFtUmVxdWVzdBohLnJvdGFtZW5kLnYxLlJlcGFpclN0cmVhbVJlc3BvbnNlKAEwARJgCg9JbnRlZ3JhdGVTdHJlYW0SIy5yb3RhbWVuZC52MS5JbnRlZ3JhdGVTdHJlYW1SZXF1ZXN0GiQucm90YW1lbmQudjEuSW50ZWdyYXRlU3RyZWFtUmVzcG9uc2UoATABElEKCkZ1c2VTdHJlYW0SHi5yb3RhbWVuZC52MS5GdXNlU3RyZWFtUmVxdWVzdBofLnJvdGFtZW5kLnYxLkZ1c2VTdHJlYW1SZXNwb25zZSgBMAFiBnByb3RvMw==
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
