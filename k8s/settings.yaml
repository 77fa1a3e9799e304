# The Secret `mcapp`, with the key `redis-password`, is made by hand: see docs/operations.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: mcapp
data:
  MCAPP_API_PROCESSES: "2"
  MCAPP_WORKER_PROCESSES: "2"
  MCAPP_HEARTBEAT_DIR: /tmp/heartbeats
