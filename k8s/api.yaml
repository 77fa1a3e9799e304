apiVersion: apps/v1
kind: Deployment
metadata:
  name: mcapp-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: mcapp, part: api}
  template:
    metadata:
      labels: {app: mcapp, part: api}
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
        - name: api
          image: mcapp
          args: [api, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - configMapRef: {name: mcapp}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: mcapp, key: redis-password}
            - name: MCAPP_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@mcapp-redis:6379/0
          ports:
            - {name: http, containerPort: 8000}
          # Redis is asked for only at the start, which stops a rollout that cannot reach it. Later, a pod
          # must stay in the Service while Redis moves, to answer 503 with Retry-After.
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 3Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          lifecycle:
            # Time for the Service to stop sending requests here.
            preStop:
              exec: {command: [sleep, "5"]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mcapp-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: mcapp, part: api}
---
apiVersion: v1
kind: Service
metadata:
  name: mcapp
spec:
  selector: {app: mcapp, part: api}
  ports:
    - {name: http, port: 80, targetPort: http}
