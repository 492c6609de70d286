# From the repository's root:
#   distbootstrap certs deploy/kubernetes/tls
#   kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - workers.yaml
  - network.yaml
configMapGenerator:
  - name: distbootstrap-study
    files: [study.toml]
secretGenerator:
  - name: distbootstrap-tls
    files: [tls/ca.crt, tls/tls.crt, tls/tls.key]
images:
  - name: distbootstrap
    newName: distbootstrap # Where you pushed the image.
    newTag: 0.1.0
