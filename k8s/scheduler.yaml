apiVersion: apps/v1
kind: Deployment
metadata:
  name: mcapp-scheduler
spec:
  replicas: 2
  selector:
    matchLabels: {app: mcapp, part: scheduler}
  template:
    metadata:
      labels: {app: mcapp, part: scheduler}
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes adds variables that begin with MCAPP_ for each Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: scheduler
          image: mcapp
          args: [scheduler]
          envFrom:
            - configMapRef: {name: mcapp}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: mcapp, key: redis-password}
            - name: MCAPP_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@mcapp-redis:6379/0
          startupProbe:
            exec: {command: [mcapp, probe, scheduler, --ready]}
            periodSeconds: 5
            timeoutSeconds: 10
            failureThreshold: 24
          livenessProbe:
            exec: {command: [mcapp, probe, scheduler]}
            periodSeconds: 20
            timeoutSeconds: 10
          resources:
            requests: {cpu: 50m, memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mcapp-scheduler
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: mcapp, part: scheduler}
