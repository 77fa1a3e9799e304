apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mcapp-redis
spec:
  serviceName: mcapp-redis
  replicas: 1
  selector:
    matchLabels: {app: mcapp, part: redis}
  template:
    metadata:
      labels: {app: mcapp, part: redis}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.4-alpine
          command: [redis-server]
          # maxmemory is half the limit, since rewriting the append-only file forks the server.
          args:
            [--port, "6379", --dir, /data, --requirepass, $(REDISCLI_AUTH), --appendonly, "yes",
             --appendfsync, always, --maxmemory, 1gb, --maxmemory-policy, noeviction]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: mcapp, key: redis-password}
          ports:
            - {name: redis, containerPort: 6379}
          livenessProbe:
            tcpSocket: {port: redis}
            initialDelaySeconds: 10
          readinessProbe:
            exec: {command: [sh, -c, "redis-cli -p 6379 ping | grep -q PONG"]}
            periodSeconds: 3
            timeoutSeconds: 3
          resources:
            requests: {cpu: 250m, memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: mcapp-redis
spec:
  selector: {app: mcapp, part: redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
