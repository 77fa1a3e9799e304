apiVersion: apps/v1
kind: Deployment
metadata:
  name: mcapp-worker
spec:
  selector:
    matchLabels: {app: mcapp, part: worker}
  template:
    metadata:
      labels: {app: mcapp, part: worker}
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
        - name: worker
          image: mcapp
          args: [worker]
          envFrom:
            - configMapRef: {name: mcapp}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: mcapp, key: redis-password}
            - name: MCAPP_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@mcapp-redis:6379/0
          startupProbe:
            exec: {command: [mcapp, probe, worker, --ready]}
            periodSeconds: 5
            timeoutSeconds: 10
            failureThreshold: 24
          livenessProbe:
            exec: {command: [mcapp, probe, worker]}
            periodSeconds: 20
            timeoutSeconds: 10
          # The worker fills its limit with jobs, so all of it is requested.
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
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
  name: mcapp-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: mcapp, part: worker}
---
# Needs a metrics adapter that serves mcapp_queue_depth: see docs/operations.md.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mcapp-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: mcapp-worker}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: External
      external:
        metric: {name: mcapp_queue_depth}
        target: {type: AverageValue, averageValue: "5"}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
