# To end TLS at Envoy, put this in the filter chain of envoy.yaml, beside `filters`.
transport_socket:
  name: envoy.transport_sockets.tls
  typed_config:
    "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
    common_tls_context:
      # gRPC refuses a connection that has not agreed on h2.
      alpn_protocols: [h2, http/1.1]
      tls_params: {tls_minimum_protocol_version: TLSv1_2}
      tls_certificates:
        # A Kubernetes secret of the type kubernetes.io/tls has these two names.
        - certificate_chain: {filename: /etc/envoy-tls/tls.crt}
          private_key: {filename: /etc/envoy-tls/tls.key}
