# From the repository's root: docker build -f deploy/Dockerfile -t distbootstrap:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release --use-current-runtime --self-contained false -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
RUN install -d -o 1654 -g 1654 /data
COPY --from=build /app /app
WORKDIR /data
USER 1654:1654
ENTRYPOINT ["/app/distbootstrap"]
