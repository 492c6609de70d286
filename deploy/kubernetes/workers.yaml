apiVersion: batch/v1
kind: Job
metadata:
  name: distbootstrap-workers
spec:
  # With no completions set, the Job is complete when a worker has exited 0 and the rest have ended.
  parallelism: 2
  backoffLimit: 50
  template:
    metadata:
      labels: {app: distbootstrap, role: worker}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: distbootstrap
          args:
            - worker
            - --join=distbootstrap-coordinator:7400
            - --bind=$(POD_IP):7400
            - --tls=/tls
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          ports:
            - {name: cluster, containerPort: 7400}
          # A worker starts one thread for each CPU of its limit.
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: distbootstrap-tls, defaultMode: 288} # 0440
        - name: scratch
          emptyDir: {}
