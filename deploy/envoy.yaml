# Balances each call over the replicas that the name `rotamend` resolves to.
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
                codec_type: HTTP2
                # The window is also what Envoy buffers for each call, and is 16 MiB by default.
                http2_protocol_options: {initial_stream_window_size: 2097152}
                # A sensor's stream may be quiet for long.
                stream_idle_timeout: 0s
                route_config:
                  virtual_hosts:
                    - name: rotamend
                      domains: ["*"]
                      # Only a request that fits here can be retried. The Python client's pieces do.
                      request_body_buffer_limit: 8388608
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
