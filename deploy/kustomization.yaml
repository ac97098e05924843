# kubectl apply -k deploy, after setting the image below. Callers use rotamend-gateway:50051 or :8080.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/rotamend.yaml
  - kubernetes/gateway.yaml
configMapGenerator:
  - name: rotamend-gateway
    files:
      - envoy.yaml
images:
  - name: rotamend
    newName: rotamend
    newTag: 0.1.0
