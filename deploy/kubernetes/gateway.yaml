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
      securityContext:
        runAsNonRoot: true
        runAsUser: 101
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: envoy
          image: envoyproxy/envoy:v1.40.0
          command: [envoy, --config-path, /etc/envoy/envoy.yaml, --disable-hot-restart]
          ports:
            - {name: grpc, containerPort: 8080}
          readinessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 2
          livenessProbe:
            tcpSocket: {port: grpc}
          # Envoy stops at once on SIGTERM, so the service must let go of it first.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "10"]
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
    - {name: grpc, port: 50051, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rotamend-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: rotamend-gateway}
