apiVersion: v1
kind: Service
metadata:
  name: distbootstrap-coordinator
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: distbootstrap, role: coordinator}
  ports:
    - {name: cluster, port: 7400}
---
# The nodes reach each other and DNS, and nothing else.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: distbootstrap
spec:
  podSelector:
    matchLabels: {app: distbootstrap}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: distbootstrap}
      ports:
        - {protocol: TCP, port: 7400}
  egress:
    - to:
        - podSelector:
            matchLabels: {app: distbootstrap}
      ports:
        - {protocol: TCP, port: 7400}
    - ports:
        - {protocol: UDP, port: 53}
        - {protocol: TCP, port: 53}
