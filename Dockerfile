FROM python:3.11-slim AS build
RUN python -m venv /opt/alarmreg
COPY . /source
RUN /opt/alarmreg/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[sso,s3]"

FROM python:3.11-slim
COPY --from=build /opt/alarmreg /opt/alarmreg
# A new volume takes its owner from the folder that it is mounted on.
RUN useradd --uid 10001 --create-home alarmreg && install -d -o alarmreg -g alarmreg -m 700 /data
ENV PATH=/opt/alarmreg/bin:$PATH ALARMREG_HOME=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["alarmreg", "serve", "--host", "0.0.0.0"]
