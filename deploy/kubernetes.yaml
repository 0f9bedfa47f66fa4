# Build the image from deploy/Containerfile, push it to your registry, and name it below. Then:
#
#     kubectl create secret generic splined-tokens --from-literal=tokens="$(openssl rand -hex 32)"
#     kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: splined
spec:
  selector:
    matchLabels: {app: splined}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app: splined}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false  # they would set SPLINED_* variables
      terminationGracePeriodSeconds: 45  # longer than drain-delay and grace together
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: splined
          image: splined:1.0.0
          args: [--token-file=/run/tokens/tokens, --drain-delay=5]
          ports:
            - {name: http, containerPort: 8470}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
          resources:  # the daemon takes its threads and its memory budget from the limits
            requests: {cpu: "1", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /run/tokens, readOnly: true}
      volumes:
        - name: tokens
          secret: {secretName: splined-tokens, defaultMode: 0440}
---
apiVersion: v1
kind: Service
metadata:
  name: splined
spec:
  selector: {app: splined}
  ports:
    - {name: http, port: 8470, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: splined
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: splined}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: splined
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: splined}
