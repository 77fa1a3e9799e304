apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mcapp
resources:
  - settings.yaml
  - redis.yaml
  - api.yaml
  - worker.yaml
  - scheduler.yaml
  - network.yaml
images:
  - name: mcapp
    newTag: 0.1.0
