apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: distbootstrap-checkpoint
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 5Gi
---
apiVersion: batch/v1
kind: Job
metadata:
  name: distbootstrap-coordinator
spec:
  # Each retry resumes from the checkpoint.
  backoffLimit: 6
  template:
    metadata:
      labels: {app: distbootstrap, role: coordinator}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: distbootstrap
          args:
            - simulate
            - /study/study.toml
            - --out=/checkpoint/run
            - --threads=0
            - --min-workers=2
            - --listen=$(POD_IP):7400
            - --advertise=distbootstrap-coordinator:7400
            - --tls=/tls
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          ports:
            - {name: cluster, containerPort: 7400}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: study, mountPath: /study, readOnly: true}
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: checkpoint, mountPath: /checkpoint}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: study
          configMap: {name: distbootstrap-study}
        - name: tls
          secret: {secretName: distbootstrap-tls, defaultMode: 288} # 0440
        - name: checkpoint
          persistentVolumeClaim: {claimName: distbootstrap-checkpoint}
        - name: scratch
          emptyDir: {}
