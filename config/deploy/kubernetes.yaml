# The gateway as a sidecar of a frontend (Kubernetes 1.29 or later). Change the two images, the URL and the
# fingerprint, and make the secret first:
#   kubectl create secret generic nmm-gateway --from-file=password --from-file=portal-key
apiVersion: v1
kind: ConfigMap
metadata:
  name: nmm-gateway
data:
  gateway.yaml: |
    version: 1
    store: { dir: /var/lib/nmm-gateway }
    auth:
      apiKeys:
        - { name: portal, keyFile: ../secrets/portal-key, scopes: [read, write] }
    upstreams:
      tv:
        url: tvcaster.example
        user: rpcuser
        passwordFile: ../secrets/password
        tls:
          # `nmm-gateway doctor` prints it.
          fingerprint: "0000000000000000000000000000000000000000000000000000000000000000"
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: portal
spec:
  # For more than one replica, set store.redis, and remove the volume "state" and the Recreate strategy.
  replicas: 1
  # The volume can be attached to only one node at a time, so the old pod must stop first.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: portal }
  template:
    metadata:
      labels: { app: portal }
    spec:
      # Longer than listen.shutdownMs, so that calls in flight can finish.
      terminationGracePeriodSeconds: 40
      # Lets the gateway's user write to the volume.
      securityContext: { fsGroup: 1000 }
      containers:
        - name: portal # calls http://127.0.0.1:8080 with the API key
          image: portal:latest
      initContainers:
        # With restartPolicy, this is a sidecar: it starts before the frontend and stops after it.
        - name: nmm-gateway
          image: nmm-gateway:0.1.0
          restartPolicy: Always
          env:
            - { name: GATEWAY_CONFIG, value: /etc/nmm-gateway/config/gateway.yaml }
            - { name: NODE_OPTIONS, value: --max-old-space-size=128 --max-semi-space-size=8 }
            - { name: MALLOC_MMAP_THRESHOLD_, value: '262144' }
          ports:
            - { name: gateway, containerPort: 8080 }
          # Both probes use /healthz. /readyz would take the whole pod out of service while the appliance is
          # unavailable.
          startupProbe:
            httpGet: { path: /healthz, port: gateway }
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: gateway }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 50m, memory: 160Mi }
            limits: { memory: 384Mi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
          # Whole folders are mounted, because files mounted by subPath are never updated.
          volumeMounts:
            - { name: config, mountPath: /etc/nmm-gateway/config, readOnly: true }
            - { name: secrets, mountPath: /etc/nmm-gateway/secrets, readOnly: true }
            - { name: state, mountPath: /var/lib/nmm-gateway }
      volumes:
        - { name: state, persistentVolumeClaim: { claimName: nmm-gateway } }
        - { name: config, configMap: { name: nmm-gateway } }
        - { name: secrets, secret: { secretName: nmm-gateway } }
---
# Stores the Idempotency-Keys and the line-up. It needs a block device or a local disk, not NFS.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: nmm-gateway
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 1Gi }
