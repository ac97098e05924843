apiVersion: apps/v1
kind: Deployment
metadata:
  name: rotamend-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: rotamend-gateway}
  template:
    metadata:
      labels: {app: rotamend-gateway}
    spec:
      automountServiceAccountToken: false
      # More than the preStop below can take.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 101
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: envoy
          image: envoyproxy/envoy:v1.40.0
          command: [envoy, --config-path, /etc/envoy/envoy.yaml]
          args: [--disable-hot-restart, --drain-strategy, immediate]
          ports:
            - {name: grpc, containerPort: 8080}
          readinessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 2
          livenessProbe:
            tcpSocket: {port: grpc}
          # Envoy stops at once on SIGTERM. So wait for the service to let go of it, tell its callers
          # to move, and wait for their calls. Feeds that are still open then resume elsewhere.
          lifecycle:
            preStop:
              exec:
                command:
                  - bash
                  - -c
                  - |
                    admin() {
                      exec 3<>/dev/tcp/127.0.0.1/9901
                      printf '%s HTTP/1.1\r\nhost: admin\r\nconnection: close\r\n\r\n' "$1" >&3
                      cat <&3
                    }
                    sleep 5
                    admin 'POST /drain_listeners?graceful&skip_exit'
                    for _ in {1..25}; do
                      sleep 1
                      admin 'GET /stats?filter=http.rotamend.downstream_rq_active' | grep -q 'active: 0' && break
                    done
                    exit 0
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/envoy}
      volumes:
        - name: config
          configMap: {name: rotamend-gateway}
---
apiVersion: v1
kind: Service
metadata:
  name: rotamend-gateway
spec:
  selector: {app: rotamend-gateway}
  ports:
    # Both serve gRPC, gRPC-Web and JSON. A mesh or an ingress tells their protocols by name.
    - {name: grpc, port: 50051, targetPort: grpc}
    - {name: http, port: 8080, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rotamend-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: rotamend-gateway}
