# Every pod may look up names and reach Redis. All else is closed, but for the three policies below.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mcapp
spec:
  podSelector:
    matchLabels: {app: mcapp}
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app: mcapp, part: redis}
      ports: [{port: 6379}]
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mcapp-redis
spec:
  podSelector:
    matchLabels: {app: mcapp, part: redis}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: mcapp}
      ports: [{port: 6379}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mcapp-api
spec:
  podSelector:
    matchLabels: {app: mcapp, part: api}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 8000}]
---
# Webhooks. Add to this whatever MCAPP_WEBHOOK_NETWORKS allows.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mcapp-scheduler
spec:
  podSelector:
    matchLabels: {app: mcapp, part: scheduler}
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
