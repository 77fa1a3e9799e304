FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements.lock ./
RUN python -m venv /opt/mcapp \
    && /opt/mcapp/bin/pip install --no-cache-dir --require-hashes -r requirements.lock
COPY . .
RUN /opt/mcapp/bin/pip install --no-cache-dir --no-deps . \
    && /opt/mcapp/bin/pip uninstall --yes pip setuptools

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 mcapp \
    && useradd --uid 10001 --gid mcapp --no-log-init --no-create-home --shell /usr/sbin/nologin mcapp
COPY --from=build /opt/mcapp /opt/mcapp
ENV PATH=/opt/mcapp/bin:$PATH \
    PYTHONUNBUFFERED=1
USER 10001:10001
EXPOSE 8000
ENTRYPOINT ["mcapp"]
CMD ["api", "--host", "0.0.0.0", "--port", "8000"]
