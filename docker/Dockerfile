FROM python:3.13-slim AS build
COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY apps /source/apps
COPY templates /source/templates
COPY hospital_control /source/hospital_control
RUN python -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[roads]"

FROM python:3.13-slim
# osmium's wheel needs it, and the slim image may have none.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -r /var/lib/apt/lists/*
COPY --from=build /opt/venv /opt/venv
RUN useradd --uid 10001 --no-create-home control \
    && install --directory --owner control --mode 700 /data
ENV PATH=/opt/venv/bin:$PATH HC_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
VOLUME /data
# The one folder that can be written, so that `backup FILE` works.
WORKDIR /data
EXPOSE 8000
CMD ["hospital-control", "serve", "--host", "0.0.0.0", "--port", "8000"]
