apiVersion: apps/v1
kind: Deployment
metadata:
  name: rotamend
spec:
  selector:
    matchLabels: {app: rotamend}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app: rotamend}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # The service `rotamend` would otherwise add ROTAMEND_* variables of its own.
      enableServiceLinks: false
      # More than the drain and the grace period together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: rotamend
          image: rotamend
          env:
            - {name: ROTAMEND_METRICS_LISTEN, value: "0.0.0.0:9464"}
            - {name: ROTAMEND_DRAIN_SECONDS, value: "5"}
            - {name: ROTAMEND_MAX_CALLS, value: "16"}
            - {name: ROTAMEND_MAX_MESSAGE_BYTES, value: "67108864"}
            - {name: ROTAMEND_MAX_BYTES_IN_FLIGHT, value: "1073741824"}
            # These two and 1 GiB more must stay within the limit on memory below.
            - {name: ROTAMEND_MAX_UNREAD_BYTES, value: "1073741824"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # The image holds the kernels. The long patience is for one that has to compile them.
          startupProbe:
            grpc: {port: 50051}
            periodSeconds: 1
            failureThreshold: 180
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            grpc: {port: 50051}
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
# Headless, so that Envoy sees each replica and balances calls, not connections.
apiVersion: v1
kind: Service
metadata:
  name: rotamend
spec:
  clusterIP: None
  selector: {app: rotamend}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: rotamend
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: rotamend}
  minReplicas: 3
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rotamend
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: rotamend}
